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
  return (values, size, top, unit) => {
    const image = new ImageData(size, size);
    image.data.fill(255);
    values.forEach((value, cell) => {
      const pixel = (size - 1 - Math.floor(cell / size)) * size + (cell % size);
      image.data.set(palette[Math.min(255, Math.round((255 * value) / top) || 0)], 4 * pixel);
    });
    canvas.width = canvas.height = size;
    canvas.getContext("2d").putImageData(image, 0, 0);
    end.textContent = `${(top * unit * 1e4).toFixed(1)} × 10⁻⁴ µm⁻²`;
  };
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
