// The brush that a pointer or the keyboard moves over the live explorer's pictures.

const BRUSH = 14; // µm

// Calls stroke(places) along a drag, or on Enter after the arrow keys have aimed.
function brushOn(canvas, side, brush, stroke, redraw) {
  const inside = (place) => Math.min(Math.max(place, 0), side);
  const aim = ({ x, y }) => Object.assign(brush, { x: inside(x), y: inside(y), shown: true });
  let last;
  const dab = () => stroke([(last = { x: brush.x, y: brush.y })]);
  canvas.tabIndex = 0;
  onDrag(canvas, (event) => { aim(placeIn(canvas, event, side)); dab(); }, (event) => {
    // Dabs are evenly spaced along the way, however quick the hand.
    const from = last, { x, y } = aim(placeIn(canvas, event, side)), share = BRUSH / 2 / Math.hypot(x - from.x, y - from.y);
    const places = Array.from({ length: 1 / share }, (_, index) => ({
      x: from.x + (index + 1) * share * (x - from.x), y: from.y + (index + 1) * share * (y - from.y),
    }));
    if (!places.length) return;
    last = places.at(-1);
    stroke(places);
  });
  canvas.onpointermove = (event) => {
    if (event.pointerType === "touch") return;
    aim(placeIn(canvas, event, side));
    redraw();
  };
  canvas.onpointerleave = canvas.onblur = () => { brush.shown = false; redraw(); };
  canvas.onkeydown = (event) => {
    const move = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1], Enter: [0, 0], " ": [0, 0] }[event.key];
    if (!move) return;
    event.preventDefault();
    aim({ x: brush.x + (move[0] * side) / 25, y: brush.y + (move[1] * side) / 25 });
    if (!move.some(Boolean)) dab();
    redraw();
  };
}
