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
    values.forEach((value, cell) => {
      const pixel = (size - 1 - Math.floor(cell / size)) * size + (cell % size);
      image.data.set(palette[Math.min(255, Math.round((255 * value) / top) || 0)], 4 * pixel);
    });
    canvas.width = canvas.height = size;
    canvas.getContext("2d").putImageData(image, 0, 0);
    end.textContent = `${(top * unit * 1e4).toPrecision(2)} × 10⁻⁴ µm⁻²${per}`;
  };
}

// Each curve is [values from 0 to 255, colour]; `top` is per µm², and `reach` in µm.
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
