// The live swarm: agents beside their histogram.

const BINS = 64, PIXELS = 600;
const SECONDS_PER_MILLISECOND = 0.8, MILLISECONDS_OF_WORK = 14;
// A device that falls behind before the ring has formed takes longer steps, and draws less often.
const HURRY = { until: 4000, dt: 8, milliseconds: 70 };

function drawSwarm(canvas, swarm, chosen, colours) {
  const { x, y, heading, model } = swarm, pen = clearedPen(canvas, model.side), flags = swarm.flags();
  drawParticles(pen, { x, y, flags }, model.side, colours);
  if (chosen === null) return;
  drawViewer(pen, { x: x[chosen], y: y[chosen], heading: heading[chosen] }, model, flags[chosen] ? colours.active : colours.inactive);
}

function mount(root, data, reveal) {
  const views = add(root, "div", { className: "jx-views", hidden: true });
  const left = view(views, `Now, ${data.model.side} µm across`);
  const canvas = picture(left, "The particles. The arrow keys pick one and show its cone.");
  Object.assign(canvas, { width: PIXELS, height: PIXELS, tabIndex: 0 });
  key(left, data.colours);
  const drawDensity = densityPicture(view(views, "Averaged over time"), "The time-averaged density", data.palette);
  const readout = add(root, "div", { className: "jx-readout" });
  const buttons = add(root, "div", { className: "jx-row" });
  const alpha = slider(root, "Half-angle α", data.alpha.labels, data.alpha.start, retune);
  const ratio = slider(root, "Threshold P*/Pc", data.ratio.labels, data.ratio.start, retune);
  const count = slider(root, "Particles n", data.n.labels, data.n.start, reset);
  let swarm, histogram, chosen = null, owed = 0, isBehind = false;

  function draw() {
    views.hidden = false;
    reveal();
    drawSwarm(canvas, swarm, chosen, data.colours);
    const top = histogram.counts.slice().sort().at(-5) || 1;
    drawDensity(histogram.counts, BINS, top, (BINS / data.model.side) ** 2 / histogram.total);
    const active = swarm.perception.filter((_, p) => swarm.isActive(p)).length / swarm.n;
    readout.textContent = `t = ${seconds(swarm.time)}, ${Math.round(100 * active)}% active. ` + (
      chosen === null ? "Point at a particle, or tap it, to see its cone."
        : `This one perceives ${(swarm.perception[chosen] / swarm.threshold).toFixed(2)} times ` +
          `the threshold, so it ${swarm.isActive(chosen) ? "swims" : "waits"}. Time is slowed until you point away, or tap again.`);
  }

  function restartAverage() {
    Object.assign(swarm.model, {
      alpha: data.alpha.values[alpha.index], threshold_ratio: data.ratio.values[ratio.index],
    });
    swarm.look();
    histogram = new Histogram(BINS);
    histogram.add(swarm);
    root.janus = { swarm, histogram };
  }

  function scatter() {
    swarm = new Swarm({ ...data.model }, data.n.values[count.index]);
    chosen = null;
    restartAverage();
  }

  function retune() { restartAverage(); draw(); }
  function reset() { scatter(); draw(); }
  function choose(agent) { chosen = agent; draw(); }

  scatter();
  player(root, buttons, (elapsed) => {
    // Time slows while a particle is picked, or its cone would be a blur.
    owed += elapsed * SECONDS_PER_MILLISECOND * (chosen === null ? 1 : 0.03);
    const hurries = swarm.time < HURRY.until && chosen === null && isBehind, dt = hurries ? HURRY.dt : data.dt;
    const deadline = performance.now() + (hurries ? HURRY.milliseconds : MILLISECONDS_OF_WORK);
    for (; owed >= dt && performance.now() < deadline; owed -= dt) {
      swarm.step(dt);
      histogram.add(swarm);
    }
    isBehind ||= owed > HURRY.dt;
    owed = Math.min(owed, dt);
    draw();
  });
  button(buttons, "Reset", reset);
  const under = (event) => swarm.nearest(placeIn(canvas, event, data.model.side));
  canvas.onpointermove = (event) => { if (event.pointerType === "mouse") choose(under(event)); };
  // A finger that scrolls is never lifted from the picture, as far as the page knows.
  canvas.onpointerup = (event) => { if (event.pointerType !== "mouse") choose(chosen === null ? under(event) : null); };
  canvas.onpointerleave = (event) => { if (event.pointerType === "mouse") choose(null); };
  canvas.onblur = () => choose(null);
  canvas.onkeydown = (event) => {
    const move = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
    if (event.key === "Escape") choose(null);
    if (!move) return;
    event.preventDefault();
    choose(((chosen ?? 0) + move + swarm.n) % swarm.n);
  };
  if (!prefersStill()) draw(); // otherwise the picture stays until the reader acts
}
