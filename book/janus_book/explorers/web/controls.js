// Labelled native controls, so that keyboards, touch screens and screen readers all work.

function add(parent, tag, properties = {}, text = "") {
  const element = Object.assign(document.createElement(tag), properties);
  if (text) element.textContent = text;
  parent.append(element);
  return element;
}

// A slider over a list of labels. It is read and set by index.
function slider(parent, name, labels, index, onMove) {
  const row = add(parent, "label", { className: "jx-slider" });
  add(row, "span", {}, name);
  const input = add(row, "input", { type: "range", min: 0, max: labels.length - 1, value: index });
  const shown = add(row, "span", { ariaHidden: "true" });
  const set = (value) => {
    input.value = value;
    shown.textContent = input.ariaValueText = labels[input.value];
  };
  input.addEventListener("input", () => { set(input.value); onMove(); });
  set(index);
  return { row, set, get index() { return Number(input.value); } };
}

function choice(parent, name, options, onPick) {
  const row = add(parent, "form", { className: "jx-row", role: "radiogroup", ariaLabel: name });
  add(row, "span", {}, name);
  const inputs = options.map((option, index) => {
    const label = add(row, "label");
    const input = add(label, "input", { type: "radio", name, checked: !index, onchange: onPick });
    label.append(` ${option}`);
    return input;
  });
  row.onsubmit = (event) => event.preventDefault();
  const set = (index) => { inputs[index].checked = true; };
  return { row, set, get index() { return inputs.findIndex((input) => input.checked); } };
}

const prefersStill = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

// A play and pause button that calls tick(milliseconds) each frame, while `root` is on screen.
function player(root, parent, tick) {
  let playing = !prefersStill(), visible = false, request = 0, before = 0;
  const button = add(parent, "button", { type: "button", onclick: () => play(!playing) });
  const isRunning = () => playing && visible && root.isConnected;
  function frame(now) {
    tick(Math.min(Math.max(now - before, 0), 100));
    before = now;
    play(playing);
  }
  function play(on) {
    playing = on;
    const text = playing ? "Pause" : "Play";
    if (button.textContent !== text) button.textContent = text;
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
