// The live explorer's pictures and measures, which stay in view while the controls scroll.

// Gives the two canvases, and draw(state).
function liveStage(root, data) {
  const { colours } = data, { side } = data.model, tops = { picture: 0, profile: 0 };
  const views = add(root, "div", { className: "jx-views jx-stage" });
  const field = view(views, "The PDE"), agents = view(views, `${data.n} particles`), profileBox = view(views, "Radial profiles");
  const drawDensity = densityPicture(field, "", data.palette), hint = "Drag to paint, or aim with the arrow keys and press Enter.";
  const canvases = [overlay(field.querySelector("canvas"), `The PDE's density. ${hint}`), picture(agents, `The particles. ${hint}`)];
  Object.assign(canvases[1], { width: PIXELS, height: PIXELS });
  key(agents, colours);
  add(agents.lastChild, "span", {}, `${side} µm across`);
  const plot = add(profileBox, "div");
  key(profileBox, { ...data.curves, theory: "repeating-linear-gradient(90deg, currentColor 0 30%, transparent 0 70%)" });
  const story = add(views, "div", { className: "jx-story" });
  const main = add(root, "div", { className: "jx-main" }), readout = add(root, "div", { className: "jx-readout" });
  const caution = add(root, "div", { className: "jx-notice" }), below = add(root, "div", { className: "jx-views jx-single" });
  const narrow = matchMedia("(max-width: 540px)"); // where only two pictures fit side by side
  (narrow.onchange = () => (narrow.matches ? below.append(profileBox) : story.before(profileBox)))();

  function draw({ frame, theory, show, heading, brush }) {
    tops.picture = steadyTop(tops.picture, frame.picture.slice().sort().at(-5));
    drawDensity(frame.picture, Math.sqrt(frame.picture.length), tops.picture, 1, frame.ratio ? " rad⁻¹" : "");
    const pens = canvases.map((canvas) => clearedPen(canvas, side));
    if (frame.ratio) drawContour(pens[0], frame.ratio, side, (2 * Math.PI * heading) / frame.headings);
    drawParticles(pens[1], frame.swarm, side, colours, show);
    if (frame.followed) drawFollowed(pens[1], frame.followed, frame.model, colours);
    if (brush) pens.forEach((pen, index) => drawBrush(pen, brush, BRUSH, index ? "black" : "white"));
    const lines = [[frame.pde, data.curves.PDE], [frame.swarm, data.curves.particles], [theory, "currentColor", "4 3"]].filter(([each]) => each?.profile);
    tops.profile = steadyTop(tops.profile, Math.max(...lines.flatMap(([{ profile }]) => [...profile])));
    plot.innerHTML = profilePlot(lines.map(([{ profile }, ...style]) => [profile.map((value) => (255 * value) / tops.profile), ...style]), tops.profile, side / 2);
    const turning = frame.turning === null ? "" : ` It turns ${frame.turning < 0 ? "" : "anti"}clockwise at ${Math.abs(1e4 * frame.turning).toFixed(1)} × 10⁻⁴ rad/s.`;
    readout.textContent = [describeRing("PDE", frame.pde) + turning, describeRing("Particles", frame.swarm), describeTheory(theory)].join("\n");
    story.textContent = frame.followed ? describeFollowed(frame.followed) : "";
    caution.textContent = describeGrid(frame);
  }

  return { canvases, main, readout, below, draw };
}
