// What the live explorer draws over and beside its density.

const PIXELS = 600;

function overlay(canvas, description) {
  const frame = add(canvas.parentElement, "div", { className: "jx-stack" });
  canvas.replaceWith(frame);
  frame.append(Object.assign(canvas, { ariaHidden: "true" }));
  return Object.assign(picture(frame, description), { width: PIXELS, height: PIXELS });
}

// Marching squares along perception = threshold, and an arrow for the heading.
function drawContour(pen, ratio, side, angle) {
  const size = Math.sqrt(ratio.length), h = side / size;
  Object.assign(pen, { strokeStyle: "white", lineWidth: side / 160 }).beginPath();
  for (let y = 0; y < size - 1; y++) {
    for (let x = 0; x < size - 1; x++) {
      const corners = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1]];
      let crossings = 0;
      corners.forEach(([ax, ay], index) => {
        const [bx, by] = corners[(index + 1) % 4], a = ratio[ay * size + ax] - 1, b = ratio[by * size + bx] - 1;
        if (a > 0 === b > 0) return;
        const share = a / (a - b), place = [ax + share * (bx - ax), ay + share * (by - ay)].map((at) => (at + 0.5) * h);
        pen[crossings++ % 2 ? "lineTo" : "moveTo"](...place);
      });
    }
  }
  const point = (length, turn) => [Math.cos, Math.sin].map((part) => side * (0.88 + length * part(angle + turn)));
  for (const from of [point(-0.07, 0), point(0.04, 0.7), point(0.04, -0.7)]) {
    pen.moveTo(...from);
    pen.lineTo(...point(0.07, 0));
  }
  pen.stroke();
}

// The crowd fades, so that one particle and its trail stand out. A trail's points are [x, y, is active].
function drawFollowed(pen, followed, model, colours) {
  const colour = (isActive) => (isActive ? colours.active : colours.inactive), { trail } = followed;
  Object.assign(pen, { fillStyle: "#fffa" }).fillRect(0, 0, model.side, model.side);
  Object.assign(pen, { lineWidth: model.side / 110, lineCap: "round" });
  for (let index = 1; index < trail.length; index++) {
    Object.assign(pen, { strokeStyle: colour(trail[index - 1][2]) }).beginPath();
    for (const [x, y] of trail.slice(index - 1, index + 1)) pen.lineTo(x, y);
    pen.stroke();
  }
  drawViewer(pen, followed, model, colour(followed.isActive));
}

function describeFollowed({ seen, isActive, lasted }) {
  return `It perceives ${seen.toFixed(2)} times the threshold, so it ${isActive ? "swims" : "waits"}, as it has for ${seconds(lasted)}.`;
}

function describeTheory(theory) {
  if (!theory) return "Theory: solving.";
  if (!theory.ring) return `Theory: not drawn, since ${theory.none}.`;
  const doubt = theory.doubts.length ? ` It may be far off, because ${theory.doubts.join(", and ")}.` : "";
  return `Theory: ring of radius ${theory.ring.radius.toFixed(0)} µm, contrast ${theory.ring.contrast.toFixed(1)}.${doubt}`;
}

// What is wrong with these cells for this model, if anything.
function describeGrid({ model, weightError, headings }) {
  const notes = [];
  if (weightError) notes.push(`This weight changes too fast for the paper's scheme on cells of ${(model.side / 64).toFixed(2)} µm, so the PDE's perception is off by ${Math.round(100 * weightError)}%. Choose the second-order scheme.`);
  if (model.alpha < (2 * Math.PI) / headings) notes.push(`The PDE has only ${headings} headings, which is too few for so narrow a cone. Trust the particles.`);
  return notes.join(" ");
}

function drawBrush(pen, { x, y }, radius, colour) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: radius / 10 }).beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.stroke();
}

function describeRing(name, { ring, active, profile }) {
  const swimming = `${Math.round(100 * active)}% active`;
  if (!ring) return `${name}: ${profile ? "no clear ring" : "averaging"}; ${swimming}.`;
  const contrast = ring.contrast < 100 ? ring.contrast.toFixed(1) : "over 100";
  return `${name}: ring of radius ${ring.radius.toFixed(0)} µm and width ${ring.width.toFixed(0)} µm, contrast ${contrast}; ${swimming}.`;
}

// A top for a scale that moves only when it must, so that the picture does not flicker.
function steadyTop(top, wanted) {
  return wanted > top || wanted < 0.6 * top ? 1.2 * wanted || 1 : top;
}
