// The phase explorer: stored end states by cone, threshold and start.

const CELL = 16, PARTS = ["total", "active", "inactive"];

function drawMap(canvas, regimes, columns, chosen, colours) {
  const rows = regimes.length / columns, pen = canvas.getContext("2d");
  const box = (cell) => [(cell % columns) * CELL, (rows - 1 - Math.floor(cell / columns)) * CELL, CELL, CELL];
  Object.assign(canvas, { width: columns * CELL, height: rows * CELL });
  regimes.forEach((regime, cell) => {
    pen.fillStyle = colours[regime];
    pen.fillRect(...box(cell));
  });
  pen.lineWidth = 4;
  pen.strokeRect(...box(chosen));
}

function profilePlot(curves, top, reach) {
  const x = (r) => 42 + (190 * r) / reach, y = (share) => 150 - 140 * share;
  const lines = curves.map(([values, colour]) => {
    const points = Array.from(values, (value, i) => `${x((reach * i) / (values.length - 1))},${y(value / 255)}`);
    return `<polyline points="${points.join(" ")}" fill="none" stroke="${colour}" stroke-width="2"/>`;
  });
  const ticks = [0, 0.4, 0.8].map((share) =>
    `<text x="${x(share * reach)}" y="166" text-anchor="middle">${Math.round(share * reach)}</text>`);
  return `<svg viewBox="0 0 240 190" role="img" aria-label="Density against distance from the centre">
    <path d="M42 10V150H232" fill="none" stroke="currentColor"/>${lines.join("")}${ticks.join("")}
    <text x="37" y="15" text-anchor="end">${(top * 1e4).toFixed(1)}</text>
    <text x="37" y="152" text-anchor="end">0</text>
    <text x="137" y="184" text-anchor="middle">distance from centre (µm)</text>
    <text transform="translate(24 85) rotate(-90)" text-anchor="middle">10⁻⁴ µm⁻²</text></svg>`;
}

async function mount(root, data, reveal) {
  const [tiles, profiles] = await Promise.all([unpack(data.tiles), unpack(data.profiles)]);
  const columns = data.alpha.labels.length, rows = data.ratio.labels.length, cells = data.size ** 2;
  const views = add(root, "div", { className: "jx-views" });
  const left = view(views, "Regime: α →, threshold ↑");
  const map = picture(left, "The regime map. Click a cell, or use the sliders below.", "jx-map");
  key(left, data.regimeColours);
  const drawDensity = densityPicture(view(views, `End state, ${data.side} µm across`), "The end state's density", data.palette);
  const alpha = slider(root, "Half-angle α", data.alpha.labels, data.alpha.start, draw);
  const ratio = slider(root, "Threshold P*/Pc", data.ratio.labels, data.ratio.start, draw);
  const start = choice(root, "Start", ["formation", "cohesion"], draw);
  const part = choice(root, "Show", PARTS, draw);
  const below = add(root, "div", { className: "jx-views" });
  const profileBox = view(below, "Profile");
  const profile = add(profileBox, "div");
  key(profileBox, { total: "currentColor", ...data.colours });
  const readout = add(view(below, "Measures"), "div", { className: "jx-readout", role: "status" });

  function draw() {
    const cell = ratio.index * columns + alpha.index, first = start.index * rows * columns;
    const run = first + cell, unit = data.units[run];
    const [active, inactive] = [0, 1].map((layer) => nth(tiles, 2 * run + layer, cells));
    const total = Uint16Array.from(active, (value, index) => value + inactive[index]);
    drawDensity([total, active, inactive][part.index], data.size, data.levels, unit);
    drawMap(map, data.regimes.slice(first, first + rows * columns), columns, cell, data.regimeColours);
    const colours = ["currentColor", data.colours.active, data.colours.inactive];
    const curves = colours.map((colour, layer) => [nth(profiles, 3 * run + layer, data.shells), colour]);
    profile.innerHTML = profilePlot(curves, data.profileTops[run], data.side / 2);
    readout.textContent = `${data.regimes[run]}: ${data.rings[run]}.`;
  }

  map.onclick = (event) => {
    const box = map.getBoundingClientRect();
    alpha.set(Math.floor(((event.clientX - box.left) / box.width) * columns));
    ratio.set(Math.floor(((box.bottom - event.clientY) / box.height) * rows));
    draw();
  };
  draw();
  reveal();
}
