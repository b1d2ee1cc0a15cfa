// The rule's curves, as plots that a pointer draws on and the arrow keys adjust.

const PLOT = { width: 300, height: 158, left: 28, right: 288, top: 10, bottom: 120 };
const AXES = {
  weight: { title: "Weight of a neighbour", across: "distance d (µm)", ticks: [0, 50, 100, 150, 200, 250], at: (d) => `${d} µm` },
  response: { title: "Response: share of the speed", across: "perception p = P/P*", ticks: [0, 1, 2, 3], at: (p) => `p = ${p}` },
};
const KEY_STEPS = { ArrowUp: 0.05, ArrowDown: -0.05, PageUp: 0.25, PageDown: -0.25, Home: -1, End: 1 };

const asHeight = (value) => +Math.min(Math.max(value, 0), 1).toFixed(3);

function heightsOf(kind, curve) {
  return CURVES[kind].knots.map(curveFunction(kind, curve)).map(asHeight);
}

function curvePlot(kind, curve, held) {
  const { knots } = CURVES[kind], { ticks, across } = AXES[kind], { width, height, left, right, top, bottom } = PLOT;
  const x = (value) => left + ((right - left) * value) / knots.at(-1), y = (share) => bottom + (top - bottom) * share;
  const line = (shape, className) => {
    const places = Array.from({ length: 301 }, (_, index) => (knots.at(-1) * index) / 300);
    return `<polyline class="${className}" points="${places.map((place) => `${x(place)},${y(asHeight(shape(place)))}`).join(" ")}"/>`;
  };
  const handles = heightsOf(kind, curve).map((share, index) =>
    `<circle cx="${x(knots[index])}" cy="${y(share)}" r="4" class="${index === held ? "jx-held" : ""}"/>`);
  const labels = [
    ...ticks.map((tick) => `<text x="${x(tick)}" y="${bottom + 18}" text-anchor="middle">${tick}</text>`),
    ...[0, 1].map((tick) => `<text x="${left - 10}" y="${y(tick) + 4}" text-anchor="end">${tick}</text>`),
    `<text x="${(left + right) / 2}" y="${height - 4}" text-anchor="middle">${across}</text>`,
  ];
  return `<svg viewBox="0 0 ${width} ${height}" aria-hidden="true">
    <path d="M${left} ${top}V${bottom}H${right}" fill="none" stroke="currentColor"/>${labels.join("")}
    ${line(CURVES[kind].paper, "jx-paper")}${line(curveFunction(kind, curve), "jx-own")}${handles.join("")}</svg>`;
}

// Calls onChange(curve) with what the reader asks for. The function returned shows a curve.
function curveEditor(parent, kind, presets, onChange) {
  const { knots } = CURVES[kind], { title, at } = AXES[kind], box = view(parent, title);
  const pad = add(box, "div", { className: "jx-curve", role: "slider", tabIndex: 0, ariaValueMin: 0, ariaValueMax: 1, ariaOrientation: "vertical" });
  pad.ariaLabel = `${title}. Left and right pick a point; up and down move it.`;
  const row = add(box, "div", { className: "jx-row", role: "group", ariaLabel: `Presets for the ${kind}` });
  const buttons = Object.entries(presets).map(([name, preset]) => [preset, button(row, name, () => onChange(preset))]);
  let curve, held = 0, pointer, reach;

  function draw() {
    pad.innerHTML = curvePlot(kind, curve, held);
    pad.ariaValueNow = heightsOf(kind, curve)[held];
    pad.ariaValueText = `${pad.ariaValueNow} at ${at(knots[held])}`;
    for (const [preset, each] of buttons) each.ariaPressed = preset === curve;
  }

  function edit(move) {
    const heights = heightsOf(kind, curve), before = heights.join();
    move(heights);
    if (heights.join() !== before) onChange(heights);
    draw();
  }

  function placeOf(event) {
    const frame = pad.getBoundingClientRect(), zoom = PLOT.width / frame.width, { left, right, top, bottom } = PLOT;
    const [x, y] = [(event.clientX - frame.left) * zoom, (event.clientY - frame.top) * zoom];
    return { x: (knots.at(-1) * (x - left)) / (right - left), y: (bottom - y) / (bottom - top) };
  }

  // The held point follows the pointer until that passes another, so a shaky hand moves only one.
  function dragTo(to) {
    const from = pointer, order = to.x < from.x ? [...knots.keys()].reverse() : [...knots.keys()];
    const passed = order.filter((index) => (knots[index] - from.x) * (knots[index] - to.x) <= 0 && from.x !== to.x);
    pointer = to;
    held = passed.at(-1) ?? held;
    edit((heights) => {
      for (const index of passed) heights[index] = asHeight(from.y + ((to.y - from.y) * (knots[index] - from.x)) / (to.x - from.x));
      if (!passed.length && Math.abs(to.x - knots[held]) <= reach) heights[held] = asHeight(to.y);
    });
  }

  onDrag(pad, (event) => {
    pointer = placeOf(event);
    const gaps = knots.map((knot) => Math.abs(knot - pointer.x));
    held = gaps.indexOf(Math.min(...gaps));
    reach = gaps[held] + knots.at(-1) / 30; // further off, the pointer is on its way to the next point
    dragTo(pointer);
  }, (event) => dragTo(placeOf(event)));
  pad.onkeydown = (event) => {
    const sideways = { ArrowLeft: -1, ArrowRight: 1 }[event.key] ?? 0, rise = KEY_STEPS[event.key] ?? 0;
    if (!sideways && !rise) return;
    event.preventDefault();
    held = Math.min(Math.max(held + sideways, 0), knots.length - 1);
    edit((heights) => { heights[held] = asHeight(heights[held] + rise); });
  };
  return (shown) => {
    if (shown === curve) return;
    curve = shown;
    draw();
  };
}

// Both editors, folded away. Calls onChange({ weight }) or onChange({ response }).
function ruleEditor(parent, { rules, model: { r0 } }, onChange) {
  const box = fold(parent, "Change the rule"), pair = add(box, "div", { className: "jx-views jx-wraps" });
  const editors = Object.keys(CURVES).map((kind) => [kind, curveEditor(pair, kind, rules[kind], (curve) => {
    if (kind === "weight" && isBlind(curve, r0)) refusal.textContent = `The weight must be above zero somewhere within ${r0} µm, so this point stays up.`;
    else onChange({ [kind]: curve });
  })]);
  const refusal = add(pair.firstChild, "div", { className: "jx-notice", role: "alert" });
  add(box, "div", { className: "jx-key" }, "Drag a point, or draw across a plot. With a finger, tap or draw sideways. The paper's curve is dashed.");
  const set = (settings) => {
    refusal.textContent = "";
    for (const [kind, show] of editors) show(settings[kind]);
  };
  return { box, set };
}
