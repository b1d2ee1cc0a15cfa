// What the live explorer draws over and beside its density.

const PIXELS = 600;

function overlay(canvas, description) {
  const frame = add(canvas.parentElement, "div", { className: "jx-stack" });
  canvas.replaceWith(frame);
  frame.append(Object.assign(canvas, { ariaHidden: "true" }));
  return Object.assign(picture(frame, description), { width: PIXELS, height: PIXELS });
}

function clearedPen(canvas, side) {
  const pen = canvas.getContext("2d");
  pen.setTransform(PIXELS / side, 0, 0, -PIXELS / side, 0, PIXELS); // µm, with y up
  pen.clearRect(0, 0, side, side);
  return pen;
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

function drawParticles(pen, { x, y, flags }, side, colours, show) {
  Object.assign(pen, { fillStyle: "white" }).fillRect(0, 0, side, side);
  for (const [flag, part] of ["inactive", "active"].entries()) {
    if (show in colours && show !== part) continue;
    Object.assign(pen, { fillStyle: colours[part] }).beginPath();
    flags.forEach((own, p) => {
      if (own !== flag) return;
      pen.moveTo(x[p], y[p]);
      pen.arc(x[p], y[p], side / 150, 0, 2 * Math.PI);
    });
    pen.fill();
  }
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
