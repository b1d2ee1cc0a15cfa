// The theory's profile, beside the headings that are parked at each radius.

// `angles` are evenly spaced out to `end`, where the group ends.
function parkingPlot(angles, end, reach, colours) {
  const x = (i) => 42 + (190 * end * i) / (reach * (angles.length - 1)), y = (angle) => 80 - (70 * angle) / Math.PI;
  const edge = (sign) => angles.map((c, i) => `${x(i)},${y(sign * c)}`);
  const headings = [["in", Math.PI], ["left", Math.PI / 2], ["out", 0], ["right", -Math.PI / 2], ["in", -Math.PI]]
    .map(([name, angle]) => `<text x="37" y="${y(angle) + 4}" text-anchor="end">${name}</text>`);
  const ticks = [0, 0.4, 0.8].map((share) =>
    `<text x="${42 + 190 * share}" y="166" text-anchor="middle">${Math.round(share * reach)}</text>`);
  return `<svg viewBox="0 0 240 190" role="img" aria-label="The parked headings: a wedge about outward, which opens towards the rim">
    <rect x="42" y="10" width="${(190 * end) / reach}" height="140" fill="${colours.active}"/>
    <path d="M42 10V150H232" fill="none" stroke="currentColor"/>
    <polygon points="${[...edge(1), ...edge(-1).reverse()].join(" ")}" fill="${colours.inactive}"/>
    ${headings.join("")}${ticks.join("")}
    <text x="137" y="184" text-anchor="middle">distance from centre (µm)</text></svg>`;
}

function mount(root, data, reveal) {
  const theory = new RingTheory(data.moments), { colours, bars } = data, reach = data.model.side / 2;
  const views = add(root, "div", { className: "jx-views" });
  const [profile, headings] = ["Density", "Who is parked"].map((title) => add(view(views, title), "div"));
  key(root, { swimming: colours.active, parked: colours.inactive, all: "currentColor" });
  const titles = { alpha: "Half-angle α", ratio: "Threshold P*/Pc", length: "Persistence ℓ" };
  let request = 0;
  const redraw = () => { cancelAnimationFrame(request); request = requestAnimationFrame(draw); };
  const sliders = Object.entries(titles).map(([name, title]) => [name, slider(root, title, data[name].labels, data[name].start, redraw)]);
  const readout = add(root, "div", { className: "jx-readout", role: "status" });

  function draw() {
    const [alpha, threshold_ratio, length] = sliders.map(([name, { index }]) => data[name].values[index]);
    const { ring, doubts, none } = theory.judge({ ...data.model, alpha, threshold_ratio, rotational_diffusion: data.model.speed / length }, bars);
    const at = (values, r, beyond) => shellValue(values, r / ring.h, beyond);
    views.style.opacity = ring ? 1 : 0.2;
    if (!ring) {
      readout.textContent = `The theory gives no ring here: ${none}.`;
      return;
    }
    const radii = Array.from({ length: 251 }, (_, i) => (i * reach) / 250);
    const top = 4e-4 * 2 ** Math.max(-1, Math.ceil(Math.log2(Math.max(...ring.density) / 4e-4)));
    const curves = [[ring.swimming, colours.active], [ring.parked, colours.inactive], [ring.density, "currentColor"]];
    profile.innerHTML = profilePlot(curves.map(([values, colour]) => [radii.map((r) => (255 * at(values, r, 0)) / top), colour]), top, reach);
    const end = Math.min(ring.density.findLastIndex((value) => value > ring.density[0] / 100) * ring.h, reach);
    headings.innerHTML = parkingPlot(radii.map((r) => at(ring.angles, (r * end) / reach, Math.PI)), end, reach, colours);
    readout.textContent = `The rim has radius ${ring.radius.toFixed(0)} µm, and is ${ring.contrast.toFixed(1)} times as dense as the middle.`
      + (doubts.length ? ` The theory may be far off, because ${doubts.join(", and ")}.` : "");
  }

  draw();
  reveal();
}
