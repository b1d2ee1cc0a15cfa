// Densities on a canvas, with their scales.

function view(parent, title) {
  const box = add(parent, "div");
  add(box, "div", { className: "jx-title" }, title);
  return box;
}

function picture(box, description, className = "") {
  return add(box, "canvas", { role: "img", ariaLabel: description, className });
}

function key(box, colours) {
  const row = add(box, "div", { className: "jx-key" });
  for (const [name, colour] of Object.entries(colours)) {
    const item = add(row, "span");
    add(item, "i").style.background = colour;
    item.append(name);
  }
}

// Returns draw(values, size, top, unit): rows run upward, and top × unit is per µm².
function densityPicture(box, description, palette) {
  const canvas = picture(box, description);
  const stops = palette.filter((_, index) => index % 15 === 0).map((rgb) => `rgb(${rgb})`);
  add(box, "div", { className: "jx-bar" }).style.background = `linear-gradient(90deg, ${stops})`;
  const scale = add(box, "div", { className: "jx-scale" });
  add(scale, "span", {}, "0");
  const end = add(scale, "span");
  return (values, size, top, unit, per = "") => {
    const image = new ImageData(size, size);
    image.data.fill(255);
    for (let cell = 0, { data } = image; cell < values.length; cell++) {
      const at = 4 * ((size - 1 - Math.floor(cell / size)) * size + (cell % size));
      const colour = palette[Math.min(255, Math.round((255 * values[cell]) / top) || 0)];
      data[at] = colour[0]; data[at + 1] = colour[1]; data[at + 2] = colour[2];
    }
    if (canvas.width !== size) canvas.width = canvas.height = size;
    canvas.getContext("2d").putImageData(image, 0, 0);
    end.textContent = `${(top * unit * 1e4).toPrecision(2)} × 10⁻⁴ µm⁻²${per}`;
  };
}

// Where an event fell on a picture of the arena, in µm.
function placeIn(canvas, { clientX, clientY }, side) {
  const box = canvas.getBoundingClientRect();
  return { x: ((clientX - box.left) / box.width) * side, y: ((box.bottom - clientY) / box.height) * side };
}

// A pen for a picture of the arena, in µm and with y up.
function clearedPen(canvas, side) {
  const pen = canvas.getContext("2d");
  pen.setTransform(canvas.width / side, 0, 0, -canvas.width / side, 0, canvas.width);
  pen.clearRect(0, 0, side, side);
  return pen;
}

// `flags` are 1 for the active. If `show` is "active" or "inactive", only those are drawn.
function drawParticles(pen, { x, y, flags }, side, colours, show) {
  const radius = side / (x.length > 600 ? 180 : 150);
  Object.assign(pen, { fillStyle: "white" }).fillRect(0, 0, side, side);
  for (const [flag, part] of ["inactive", "active"].entries()) {
    if (show in colours && show !== part) continue;
    Object.assign(pen, { fillStyle: colours[part] }).beginPath();
    flags.forEach((own, p) => {
      if (own !== flag) return;
      pen.moveTo(x[p], y[p]);
      pen.arc(x[p], y[p], radius, 0, 2 * Math.PI);
    });
    pen.fill();
  }
}

// One particle, with its cone and an arrow for its heading.
function drawViewer(pen, { x, y, heading }, { alpha, misalignment, vision_range, side }, colour) {
  const wedge = (radius, fillStyle, axis = 0, half = Math.PI) => {
    Object.assign(pen, { fillStyle }).beginPath();
    pen.moveTo(x, y);
    pen.arc(x, y, radius, axis - half, axis + half);
    pen.fill();
  };
  wedge(Math.min(vision_range, 2 * side), `${colour}33`, heading + misalignment, alpha);
  Object.assign(pen, { fillStyle: "black" }).beginPath();
  for (const [length, turn] of [[17, 0], [55, 1.4], [55, -1.4]]) pen.lineTo(x + (side / length) * Math.cos(heading + turn), y + (side / length) * Math.sin(heading + turn));
  pen.fill();
  wedge(side / 45, "black");
  wedge(side / 70, colour);
}

// Each curve is [values from 0 to 255, colour, dashes]; `top` is per µm², and `reach` in µm.
function profilePlot(curves, top, reach) {
  const x = (r) => 42 + (190 * r) / reach, y = (share) => 150 - 140 * share;
  const lines = curves.map(([values, colour, dashes = "none"]) => {
    const points = Array.from(values, (value, i) => `${x((reach * i) / (values.length - 1))},${y(value / 255)}`);
    return `<polyline points="${points.join(" ")}" fill="none" stroke="${colour}" stroke-width="2" stroke-dasharray="${dashes}"/>`;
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

// Undoes `packed` in pages.py: base64, then deflate, then differences between neighbours.
async function unpack(text) {
  const zipped = Uint8Array.from(atob(text.split(",")[1]), (letter) => letter.charCodeAt(0));
  const stream = new Blob([zipped]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  for (let index = 1; index < bytes.length; index++) bytes[index] += bytes[index - 1];
  return bytes;
}

const nth = (values, index, length) => values.subarray(index * length, (index + 1) * length);
const seconds = (time) => `${Math.round(time).toLocaleString("en")} s`;
