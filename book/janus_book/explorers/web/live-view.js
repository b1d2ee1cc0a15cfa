// The live explorer: controls that send requests to the worker, and pictures of its answers.

const SECONDS_PER_MILLISECOND = 1, MOST_CARRIED = 20, BRUSH = 14, PAINTED_SHARE = 0.03;
const SHOWS = ["total", "active", "inactive", "heading"], TOOLS = { paint: PAINTED_SHARE, erase: -1, off: 0 };

// Calls stroke({ x, y }) as a pointer is dragged, or on Enter after the arrow keys have aimed.
function brushOn(canvas, side, brush, stroke, redraw) {
  const aim = (x, y) => Object.assign(brush, { x: Math.min(Math.max(x, 0), side), y: Math.min(Math.max(y, 0), side), shown: true });
  canvas.tabIndex = 0;
  canvas.onpointerdown = canvas.onpointermove = (event) => {
    const box = canvas.getBoundingClientRect();
    aim(((event.clientX - box.left) / box.width) * side, ((box.bottom - event.clientY) / box.height) * side);
    if (event.buttons & 1) stroke();
    redraw();
  };
  canvas.onpointerleave = canvas.onblur = () => { brush.shown = false; redraw(); };
  canvas.onkeydown = (event) => {
    const move = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1], Enter: [0, 0], " ": [0, 0] }[event.key];
    if (!move) return;
    event.preventDefault();
    aim(brush.x + (move[0] * side) / 25, brush.y + (move[1] * side) / 25);
    if (!move.some(Boolean)) stroke();
    redraw();
  };
}

async function mount(root, data, reveal) {
  const { sliders, colours } = data, { side } = data.model, ring = { ...data.ring, roots: await unpack(data.ring.roots) };
  const worker = new Worker(URL.createObjectURL(new Blob([data.worker], { type: "text/javascript" })));
  const ownsAddress = !root.closest(".jp-Notebook"); // in Jupyter the address is the notebook's
  const brush = { x: side / 2, y: side / 2, shown: false }, tops = { picture: 0, profile: 0 };
  let settings, frame, wanted = { strokes: [] }, isBusy = false, owed = 0, addressTimer;

  const notice = add(root, "div", { className: "jx-notice", role: "status" });
  const views = add(root, "div", { className: "jx-views" });
  const field = view(views, `The PDE, ${side} µm across`), agents = view(views, `${data.n} particles`);
  const drawDensity = densityPicture(field, "", data.palette), hint = "Drag to paint, or aim with the arrow keys and press Enter.";
  const canvases = [overlay(field.querySelector("canvas"), `The PDE's density. ${hint}`), picture(agents, `The particles. ${hint}`)];
  Object.assign(canvases[1], { width: PIXELS, height: PIXELS });
  key(agents, colours);
  const buttons = add(root, "div", { className: "jx-row" });
  const show = choice(root, "Show", SHOWS, () => { heading.row.hidden = SHOWS[show.index] !== "heading"; ask({}); });
  const heading = slider(root, "Heading θ", data.headings, 0, () => ask({}));
  heading.row.hidden = true;
  const rule = ruleEditor(root, data, (curves) => change(curves, false));
  const controls = Object.fromEntries(Object.entries(sliders).map(([name, { title, labels }]) => [
    name, slider(root, title, labels, 0, () => change({ [name]: controls[name].index }, false)),
  ]));
  const presets = add(root, "div", { className: "jx-row", role: "group", ariaLabel: "Presets" });
  for (const [name, address] of Object.entries(data.presets)) {
    add(presets, "button", { type: "button", onclick: () => change(readSettings(address, data).settings, true) }, name);
  }
  const below = add(root, "div", { className: "jx-views jx-wraps" }), profileBox = view(below, "Radial profiles");
  const plot = add(profileBox, "div"), aside = view(below, "Measures"), readout = add(aside, "div", { className: "jx-readout" });
  key(profileBox, data.curves);
  const tool = choice(aside, "Brush", Object.keys(TOOLS), () => root.classList.toggle("jx-paints", tool.index < 2));
  root.classList.add("jx-paints");
  const start = choice(aside, "Start", Object.values(STARTS), () => change({ start: Object.keys(STARTS)[start.index] }, true));
  const seed = add(add(start.row, "label", {}, "seed "), "input", { type: "number", min: 0, max: LARGEST_SEED });
  seed.onchange = () => change({ seed: wholeSeed(seed.valueAsNumber) }, true);
  const copy = add(add(aside, "div", { className: "jx-row" }), "button", { type: "button" }, "Copy the Python call");
  const code = add(root, "pre", { hidden: true });
  copy.onclick = () => {
    code.hidden = false; // also for a browser that refuses the clipboard
    navigator.clipboard?.writeText(code.textContent).catch(() => getSelection().selectAllChildren(code));
  };

  // One request is in hand at a time. What is asked meanwhile goes with the next.
  function ask(more) {
    wanted = { ...wanted, ...more, isDue: true };
    if (isBusy) return;
    const seconds = wanted.model ? 0 : owed; // a slider's move is answered first
    worker.postMessage({ ...wanted, seconds, show: SHOWS[show.index], heading: heading.index });
    [wanted, isBusy, owed] = [{ strokes: [] }, true, owed - seconds];
  }

  function change(changes, restarts, writesAddress = ownsAddress) {
    settings = { ...settings, ...changes };
    notice.textContent = "";
    for (const name in controls) controls[name].set(settings[name]);
    rule.set(settings);
    start.set(Object.keys(STARTS).indexOf(settings.start));
    seed.value = settings.seed;
    code.textContent = pythonCall(settings, data);
    clearTimeout(addressTimer); // browsers limit how often an address may change
    if (writesAddress) addressTimer = setTimeout(() => history.replaceState(null, "", writeSettings(settings, sliders)), 200);
    const model = { ...data.model, weight: settings.weight, response: settings.response };
    for (const name in sliders) model[name] = sliders[name].values[settings[name]];
    ask({ model, ...(restarts && { restart: { settings, data: { n: data.n, dt: data.dt, ring } } }) });
  }

  function draw() {
    if (!frame) return;
    tops.picture = steadyTop(tops.picture, frame.picture.slice().sort().at(-5));
    drawDensity(frame.picture, Math.sqrt(frame.picture.length), tops.picture, 1, frame.ratio ? " rad⁻¹" : "");
    const pens = canvases.map((canvas) => clearedPen(canvas, side));
    if (frame.ratio) drawContour(pens[0], frame.ratio, side, (2 * Math.PI * heading.index) / data.headings.length);
    drawParticles(pens[1], frame.swarm, side, colours, SHOWS[show.index]);
    if (brush.shown && tool.index < 2) pens.forEach((pen, index) => drawBrush(pen, brush, BRUSH, index ? "black" : "white"));
    const profiles = [frame.pde.profile, frame.swarm.profile].filter(Boolean);
    tops.profile = steadyTop(tops.profile, Math.max(...profiles.flatMap((profile) => [...profile])));
    const curves = profiles.map((profile, index) => [profile.map((value) => (255 * value) / tops.profile), Object.values(data.curves)[index]]);
    plot.innerHTML = profilePlot(curves, tops.profile, side / 2);
    readout.textContent = `${describeRing("PDE", frame.pde)}\n${describeRing("Particles", frame.swarm)}`;
    if (frame.turning !== null) readout.textContent += `\nThe PDE turns ${frame.turning < 0 ? "" : "anti"}clockwise at ${Math.abs(1e4 * frame.turning).toFixed(1)} × 10⁻⁴ rad/s.`;
    clock.textContent = `t = ${seconds(frame.time)}`;
  }

  worker.onmessage = (answer) => {
    [frame, isBusy] = [answer.data, false];
    // Time left over is carried, so that the worker need not wait for the next tick. A stop drops it.
    owed = playback.isRunning() ? owed + Math.min(frame.unspent, MOST_CARRIED) : 0;
    root.janus = { frame, settings };
    if (wanted.isDue || owed > 1) ask({});
    reveal();
    draw();
  };
  worker.onerror = (error) => { readout.textContent = `The solver stopped: ${error.message}`; };
  const playback = player(root, buttons, (elapsed) => {
    owed = Math.min(owed + elapsed * SECONDS_PER_MILLISECOND, 100);
    if (!isBusy) ask({});
  });
  add(buttons, "button", { type: "button", onclick: () => change({}, true) }, "Restart");
  const clock = add(buttons, "span");
  for (const canvas of canvases) {
    brushOn(canvas, side, brush, () => {
      const amount = Object.values(TOOLS)[tool.index];
      // A fast hand would otherwise queue more strokes than a frame has time for.
      if (amount) ask({ strokes: [...wanted.strokes.slice(-2), { x: brush.x, y: brush.y, radius: BRUSH, amount }] });
    }, draw);
  }
  const linked = () => ownsAddress && location.hash.includes("=") && location.hash;
  function follow(address) {
    const read = readSettings(address, data);
    change(read.settings, true, false);
    if (ownCurves(read.settings).length) rule.fold.open = true;
    if (read.notes.length) notice.textContent = ["In this page's address:", ...read.notes].join("\n");
  }
  addEventListener("hashchange", () => linked() && follow(linked()));
  follow(linked() || (prefersStill() ? "start=ring" : "")); // paused, a scatter would show nothing
}
