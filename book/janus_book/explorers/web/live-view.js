// The live explorer: controls that send requests to the workers, and their answers to the stage.

const SECONDS_PER_MILLISECOND = 1, WHILE_FOLLOWING = 0.07, MOST_CARRIED = 20, PAINTED_SHARE = 0.02;
const SHOWS = ["total", "active", "inactive", "heading"], TOOLS = { paint: PAINTED_SHARE, erase: -1, off: 0 };
const MAIN_SLIDERS = ["alpha", "threshold_ratio"];

const workerOf = (code) => new Worker(URL.createObjectURL(new Blob([code], { type: "text/javascript" })));

// Gives ask(model), which forgets the last answer at once, and calls onAnswer when the model has stood a moment.
function theorySolver({ theoryWorker, moments, bars }, onAnswer) {
  const worker = workerOf(theoryWorker);
  let ticket = 0, timer;
  worker.onmessage = ({ data }) => data.ticket === ticket && onAnswer(data);
  return (model) => {
    const request = { moments, bars, model, ticket: ++ticket };
    onAnswer(null);
    clearTimeout(timer);
    timer = setTimeout(() => worker.postMessage(request), 250);
  };
}

function copyButton(parent, code) {
  const row = add(parent, "div", { className: "jx-row" });
  button(row, "Copy the Python call", async () => {
    code.hidden = false;
    try {
      await navigator.clipboard.writeText(code.textContent);
      said.textContent = "Copied.";
    } catch {
      getSelection().selectAllChildren(code);
      said.textContent = "This browser would not copy it, so it is selected below.";
    }
  });
  const said = add(row, "output", { ariaLive: "polite", role: "log" });
  parent.append(code);
  return said;
}

async function mount(root, data, reveal) {
  const { sliders } = data, { side } = data.model, ring = { ...data.ring, roots: await unpack(data.ring.roots) };
  const worker = workerOf(data.worker), middle = { x: side / 2, y: side / 2 }, brush = { ...middle, shown: false };
  const ownsAddress = !root.closest(".jp-Notebook"); // in Jupyter the address is the notebook's
  const past = []; // earlier settings, for Undo
  let settings, frame, theory, wanted = { strokes: [] }, isBusy = false, owed = 0, addressTimer, hasAddress = false;

  const notice = add(root, "div", { className: "jx-notice", role: "status" }), stage = liveStage(root, data);
  const buttons = add(root, "div", { className: "jx-row jx-buttons" }), tools = add(root, "div", { className: "jx-row jx-tools" });
  const record = recordTable(root);
  root.append(stage.below);
  const cases = fold(root, "Cases to try"), more = fold(root, "More settings"), views = fold(root, "Other views");
  const rule = ruleEditor(root, data, (curves) => change(curves, false));
  const code = Object.assign(document.createElement("pre"), { hidden: true, tabIndex: 0 }), copied = copyButton(root, code);

  const controls = Object.fromEntries(Object.entries(sliders).map(([name, { title, labels }]) => [
    name, slider(MAIN_SLIDERS.includes(name) ? stage.main : more, title, labels, 0, () => change({ [name]: controls[name].index }, false)),
  ]));
  const choices = Object.entries({ scheme: ["Scheme", SCHEME_NAMES], start: ["Start", STARTS] }).map(([name, [title, names]]) => {
    const control = choice(more, title, Object.values(names), () => change({ [name]: Object.keys(names)[control.index] }, true));
    return () => control.set(Object.keys(names).indexOf(settings[name]));
  });
  const seed = add(add(more.lastChild, "label", {}, "seed "), "input", { type: "number", min: 0, max: LARGEST_SEED });
  seed.onchange = () => change({ seed: wholeSeed(seed.valueAsNumber) }, true);
  const presets = add(cases, "div", { className: "jx-row", role: "group", ariaLabel: "Presets" });
  for (const [name, address] of Object.entries(data.presets)) button(presets, name, () => change(readSettings(address, data).settings, true));
  const show = choice(views, "Show", SHOWS, () => { heading.row.hidden = SHOWS[show.index] !== "heading"; ask({}); });
  const heading = slider(views, "Heading θ", ["0°"], 0, () => ask({}));
  heading.row.hidden = true;
  const tool = choice(tools, "Brush", Object.keys(TOOLS), draw), clock = add(tools, "span", { className: "jx-clock" });
  const askTheory = theorySolver(data, (answer) => { theory = answer; draw(); });
  const isFollowing = () => follow.ariaPressed === "true";

  // One request is in hand at a time. What is asked meanwhile goes with the next.
  function ask(more) {
    wanted = { ...wanted, ...more, isDue: true };
    if (isBusy) return;
    const seconds = wanted.model ? 0 : owed; // a slider's move is answered first
    worker.postMessage({ ...wanted, seconds, show: SHOWS[show.index], heading: heading.index });
    [wanted, isBusy, owed] = [{ strokes: [] }, true, owed - seconds];
  }

  function writeAddress() {
    hasAddress = true;
    history.replaceState(null, "", `${location.pathname}#${writeSettings(settings, sliders)}`);
  }

  // A drag is many changes of one setting, and is undone as one.
  function change(changes, restarts, writesAddress = true) {
    const kind = Object.keys(changes).join(), now = performance.now(), last = past.at(-1);
    if (!restarts && last?.kind === kind && now - last.at < 1000) last.at = now;
    else if (kind && settings) past.push({ settings, restarts, kind, at: now });
    apply({ ...settings, ...changes }, restarts, writesAddress);
  }

  function apply(changed, restarts, writesAddress = true) {
    const count = data.headings[(settings = changed).scheme];
    notice.textContent = copied.textContent = "";
    undo.disabled = !past.length;
    for (const name in controls) controls[name].set(settings[name]);
    choices.forEach((set) => set());
    rule.set(settings);
    heading.set(heading.index, Array.from({ length: count }, (_, k) => `${(360 * k) / count}°`));
    seed.value = settings.seed;
    code.textContent = pythonCall(settings, data);
    clearTimeout(addressTimer); // browsers limit how often an address may change
    if (writesAddress && ownsAddress) addressTimer = setTimeout(writeAddress, 200);
    const model = { ...data.model, weight: settings.weight, response: settings.response };
    for (const name in sliders) model[name] = sliders[name].values[settings[name]];
    const restart = { settings, data: { n: data.n, dt: data.dt, ring, nominal: data.model } };
    ask({ model, ...(restarts && { restart, follow: isFollowing() ? middle : null }) });
    askTheory(model);
    if (restarts && settings.start === "formed") clock.textContent = "forming the ring first…";
  }

  function draw() {
    if (!frame) return;
    root.janus = { frame, settings, theory, isBusy };
    const paints = brush.shown && Object.values(TOOLS)[tool.index] && !isFollowing();
    stage.draw({ frame, theory, show: SHOWS[show.index], heading: heading.index, brush: paints && brush });
    keep.disabled = !theory; // which comes only once the settings have stood a moment
    clock.textContent = `t = ${seconds(frame.time)}${frame.calm < frame.time ? `; ${seconds(frame.calm)} since the last change` : ""}`;
  }

  worker.onmessage = (answer) => {
    [frame, isBusy] = [answer.data, false];
    // Time left over is carried, so that the worker need not wait for the next tick. A stop drops it.
    owed = playback.isRunning() ? owed + Math.min(frame.unspent, MOST_CARRIED) : 0;
    if (wanted.isDue || (owed > 1 && !isFollowing())) ask({});
    reveal();
    draw();
  };
  worker.onerror = (error) => { stage.readout.textContent = `The solver stopped: ${error.message}`; };
  const playback = player(root, buttons, (elapsed) => {
    owed = Math.min(owed + elapsed * SECONDS_PER_MILLISECOND * (isFollowing() ? WHILE_FOLLOWING : 1), 100);
    if (!isBusy) ask({});
  });
  button(buttons, "Restart", () => change({}, true));
  const undo = button(buttons, "Undo", () => { const last = past.pop(); apply(last.settings, last.restarts); });
  const follow = Object.assign(button(buttons, "Follow a particle", () => {
    follow.ariaPressed = !isFollowing();
    ask({ follow: isFollowing() ? middle : null });
  }), { ariaPressed: false });
  const keep = button(buttons, "Record", () => record(recordOf(root.janus, writeSettings(settings, sliders))));
  for (const canvas of stage.canvases) {
    brushOn(canvas, side, brush, (places) => {
      const amount = Object.values(TOOLS)[tool.index];
      if (isFollowing()) ask({ follow: places.at(-1) });
      else if (amount) ask({ strokes: [...wanted.strokes, ...places.map((place) => ({ ...place, radius: BRUSH, amount }))] });
    }, draw);
  }

  const linked = () => ownsAddress && linkedSettings(location, data);
  function open(address) {
    const read = readSettings(address, data);
    change(read.settings, true, false);
    hasAddress = Boolean(linked());
    if (ownCurves(read.settings).length) rule.box.open = true;
    if (read.notes.length) notice.textContent = ["In this page's address:", ...read.notes].join("\n");
  }
  // A link to a heading takes the settings out of the address, so they are put back once it has scrolled.
  addEventListener("hashchange", () => {
    if (!linkedSettings({ search: "", hash: location.hash }, data)) return hasAddress && writeAddress();
    if (linked() && linked() !== writeSettings(settings, sliders)) open(linked());
  });
  open(linked() || (prefersStill() ? "scheme=muscl&start=ring" : data.opening)); // paused, a disc would show nothing
}
