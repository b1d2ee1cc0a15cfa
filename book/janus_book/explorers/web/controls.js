// Labelled native controls, so that keyboards, touch screens and screen readers all work.

function add(parent, tag, properties = {}, text = "") {
  const element = Object.assign(document.createElement(tag), properties);
  if (tag === "input") element.autocomplete = "off"; // or Back would restore it, and not what it controls
  if (text) element.textContent = text;
  parent.append(element);
  return element;
}

function button(parent, text, onclick) {
  return add(parent, "button", { type: "button", onclick }, text);
}

function fold(parent, title) {
  const box = add(parent, "details", { className: "jx-fold" });
  add(box, "summary", {}, title);
  return box;
}

// A slider over a list of labels. It is read and set by index, and `set` may give it new labels.
function slider(parent, name, labels, index, onMove) {
  const row = add(parent, "label", { className: "jx-slider" });
  add(row, "span", {}, name);
  const input = add(row, "input", { type: "range", min: 0 });
  const shown = add(row, "span", { ariaHidden: "true" });
  const set = (value, newLabels = labels) => {
    labels = newLabels;
    Object.assign(input, { max: labels.length - 1, value });
    shown.textContent = input.ariaValueText = labels[input.value];
  };
  input.addEventListener("input", () => { set(input.value); onMove(); });
  set(index);
  return { row, set, get index() { return Number(input.value); } };
}

function choice(parent, name, options, onPick) {
  const form = add(parent, "form"); // so that two explorers on a page do not share their buttons' group
  const row = add(form, "div", { className: "jx-row", role: "radiogroup", ariaLabel: name });
  add(row, "span", {}, name);
  const inputs = options.map((option, index) => {
    const label = add(row, "label");
    const input = add(label, "input", { type: "radio", name, checked: !index, onchange: onPick });
    label.append(` ${option}`);
    return input;
  });
  form.onsubmit = (event) => event.preventDefault();
  const set = (index) => { inputs[index].checked = true; };
  return { row, set, get index() { return inputs.findIndex((input) => input.checked); } };
}

// Calls start(event), and then move(event), as a pointer drags. A finger starts only once it has
// tapped or moved sideways, so that one which moves up or down scrolls the page and does nothing else.
function onDrag(element, start, move) {
  let first = null, hasStarted = false;
  const begin = () => { hasStarted = true; start(first); };
  element.classList.add("jx-drags");
  element.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    element.setPointerCapture(event.pointerId);
    [first, hasStarted] = [event, false];
    if (event.pointerType !== "touch") begin();
  });
  element.addEventListener("pointermove", (event) => {
    if (!first) return;
    const across = Math.abs(event.clientX - first.clientX), down = Math.abs(event.clientY - first.clientY);
    if (!hasStarted && across > 8 && across > 1.5 * down) begin();
    if (hasStarted) move(event);
  });
  element.addEventListener("pointerup", () => first && !hasStarted && begin());
  element.addEventListener("lostpointercapture", () => { first = null; });
}

const prefersStill = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

// A play and pause button that calls tick(milliseconds) each frame, while `root` is on screen.
function player(root, parent, tick) {
  let playing = !prefersStill(), visible = false, request = 0, before = 0;
  const toggle = button(parent, "", () => play(!playing));
  const isRunning = () => playing && visible && root.isConnected;
  function frame(now) {
    tick(Math.min(Math.max(now - before, 0), 100));
    before = now;
    play(playing);
  }
  function play(on) {
    playing = on;
    const text = playing ? "Pause" : "Play";
    if (toggle.textContent !== text) toggle.textContent = text;
    cancelAnimationFrame(request);
    if (isRunning()) request = requestAnimationFrame(frame);
  }
  new IntersectionObserver((entries) => {
    visible = entries.at(-1).isIntersecting;
    play(playing);
  }).observe(root);
  matchMedia("(prefers-reduced-motion: reduce)").onchange = () => play(playing && !prefersStill());
  play(playing);
  return { pause: () => play(false), isRunning };
}
