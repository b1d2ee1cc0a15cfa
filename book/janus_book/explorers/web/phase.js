// The phase explorer: stored end states by cone, threshold and start.

const CELL = 32, PARTS = ["total", "active", "inactive"];

function drawMap(canvas, regimes, columns, chosen, colours, curves) {
  const rows = regimes.length / columns, pen = canvas.getContext("2d");
  const box = (cell) => [(cell % columns) * CELL, (rows - 1 - Math.floor(cell / columns)) * CELL, CELL, CELL];
  Object.assign(canvas, { width: columns * CELL, height: rows * CELL });
  regimes.forEach((regime, cell) => {
    pen.fillStyle = colours[regime];
    pen.fillRect(...box(cell));
  });
  pen.lineWidth = 5;
  for (const { colour, dashes, cells } of curves) {
    pen.strokeStyle = colour;
    pen.setLineDash(dashes.map((length) => length * pen.lineWidth));
    pen.beginPath();
    for (const [column, row] of cells) pen.lineTo((column + 0.5) * CELL, (rows - row - 0.5) * CELL);
    pen.stroke();
  }
  Object.assign(pen, { lineWidth: 8, strokeStyle: "black" }).setLineDash([]);
  pen.strokeRect(...box(chosen));
}

function curveKey(row, curves) {
  row.innerHTML = curves.map(({ name, colour, dashes }) =>
    `<span><svg viewBox="0 0 12 6" aria-hidden="true"><path d="M0 3H12" stroke="${colour}" stroke-dasharray="${dashes}"/></svg>${name}</span>`).join("");
}

// The live solver's page, which lies beside this one in the built book.
function liveAddress(alpha, ratio, start) {
  return `09-explorer.html#alpha=${+((alpha * 180) / Math.PI).toFixed(1)}deg&threshold_ratio=${+ratio.toPrecision(3)}&scheme=upwind&${start}`;
}

// A title, and up to four labels that each stand by their own cell.
function axis(chart, className, title, labels) {
  const box = add(chart, "div", { className }), stride = Math.ceil(labels.length / 4);
  add(box, "b", {}, title);
  for (let index = stride - 1; index < labels.length; index += stride) {
    add(box, "span", {}, labels[index]).style.setProperty("--at", `${(100 * (index + 0.5)) / labels.length}%`);
  }
}

async function mount(root, data, reveal) {
  const [tiles, profiles] = await Promise.all([unpack(data.tiles), unpack(data.profiles)]);
  const columns = data.alpha.labels.length, rows = data.ratio.labels.length, cells = data.size ** 2;
  const views = add(root, "div", { className: "jx-views jx-wraps" });
  const left = view(views, "Regime");
  const chart = add(left, "div", { className: "jx-chart" });
  axis(chart, "jx-y", "threshold P*/Pc", data.ratio.labels);
  const map = picture(chart, "The regime map. Click a cell, or use the sliders below.", "jx-map");
  axis(chart, "jx-x", "half-angle α", data.alpha.labels);
  key(left, data.regimeColours);
  const lines = add(left, "div", { className: "jx-key" });
  const drawDensity = densityPicture(view(views, `End state, ${data.side} µm across`), "The end state's density", data.palette);
  const alpha = slider(root, "Half-angle α", data.alpha.labels, data.alpha.start, draw);
  const ratio = slider(root, "Threshold P*/Pc", data.ratio.labels, data.ratio.start, draw);
  const start = choice(root, "Start", ["formation", "cohesion"], draw);
  const part = choice(root, "Show", PARTS, draw);
  const hasCurves = data.curves.some((curves) => curves.length), extras = add(root, "div", { className: "jx-row" });
  const label = add(extras, "label", { hidden: !hasCurves });
  const theory = add(label, "input", { type: "checkbox", checked: true, onchange: draw });
  label.append(" borders from theory");
  const live = add(extras, "a", { hidden: !location.pathname.endsWith(".html") }, "Run this setting live");
  const below = add(root, "div", { className: "jx-views jx-wraps" });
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
    const borders = theory.checked ? data.curves[start.index] : [];
    drawMap(map, data.regimes.slice(first, first + rows * columns), columns, cell, data.regimeColours, borders);
    curveKey(lines, borders);
    live.href = liveAddress(data.alpha.values[alpha.index], data.ratio.values[ratio.index], start.index ? "start=formed&seed=0" : `start=random&seed=${data.seeds[cell]}`);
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
