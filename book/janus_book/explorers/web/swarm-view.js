// The live swarm: agents beside their histogram.

const BINS = 64, PIXELS = 600;
const SECONDS_PER_MILLISECOND = 0.8, MILLISECONDS_OF_WORK = 14;

function drawSwarm(canvas, swarm, chosen, colours) {
  const pen = canvas.getContext("2d"), zoom = PIXELS / swarm.model.side;
  const colour = (p) => (swarm.isActive(p) ? colours.active : colours.inactive);
  const disc = (p, radius, fill, from = 0, to = 2 * Math.PI) => {
    pen.fillStyle = fill;
    pen.beginPath();
    pen.moveTo(swarm.x[p] * zoom, swarm.y[p] * zoom);
    pen.arc(swarm.x[p] * zoom, swarm.y[p] * zoom, radius, from, to);
    pen.fill();
  };
  pen.setTransform(1, 0, 0, -1, 0, PIXELS); // y points up
  pen.fillStyle = "white";
  pen.fillRect(0, 0, PIXELS, PIXELS);
  if (chosen !== null) {
    const heading = swarm.heading[chosen], { alpha } = swarm.model;
    disc(chosen, 2 * PIXELS, `${colour(chosen)}33`, heading - alpha, heading + alpha);
  }
  for (let p = 0; p < swarm.n; p++) disc(p, swarm.n > 400 ? 3.2 : 4.5, colour(p));
  if (chosen !== null) {
    disc(chosen, 12, "black");
    disc(chosen, 8, colour(chosen));
  }
}

function nearest(swarm, canvas, event) {
  const box = canvas.getBoundingClientRect(), { side } = swarm.model;
  const x = ((event.clientX - box.left) / box.width) * side;
  const y = ((box.bottom - event.clientY) / box.height) * side;
  const distances = swarm.x.map((_, p) => Math.hypot(swarm.x[p] - x, swarm.y[p] - y));
  return distances.indexOf(Math.min(...distances));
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
  let swarm, histogram, chosen = null, owed = 0;

  function draw() {
    views.hidden = false;
    reveal();
    drawSwarm(canvas, swarm, chosen, data.colours);
    const top = histogram.counts.slice().sort().at(-5) || 1;
    drawDensity(histogram.counts, BINS, top, (BINS / data.model.side) ** 2 / histogram.total);
    const active = swarm.perception.filter((_, p) => swarm.isActive(p)).length / swarm.n;
    readout.textContent = `t = ${seconds(swarm.time)}, ${Math.round(100 * active)}% active. ` + (
      chosen === null ? "Point at a particle to see its cone."
        : `This one perceives ${(swarm.perception[chosen] / swarm.threshold).toFixed(2)} times ` +
          `the threshold, so it ${swarm.isActive(chosen) ? "swims" : "rests"}.`);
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
    const deadline = performance.now() + MILLISECONDS_OF_WORK;
    for (; owed >= data.dt && performance.now() < deadline; owed -= data.dt) {
      swarm.step(data.dt);
      histogram.add(swarm);
    }
    owed = Math.min(owed, data.dt);
    draw();
  });
  add(buttons, "button", { type: "button", onclick: reset }, "Reset");
  canvas.onpointermove = canvas.onpointerdown = (event) => choose(nearest(swarm, canvas, event));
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
