// The PDE forming its ring.

const MILLISECONDS_PER_FRAME = 140;

async function mount(root, data, reveal) {
  const frames = await unpack(data.frames), last = data.times.length - 1;
  const box = view(add(root, "div", { className: "jx-views jx-single" }), `Density, ${data.side} µm across`);
  add(box, "div", { className: "jx-key" }, data.label);
  const drawDensity = densityPicture(box, "The PDE's density at the chosen time", data.palette);
  const buttons = add(root, "div", { className: "jx-row" });
  const time = slider(root, "Time", data.times.map(seconds), prefersStill() ? last : 0, () => {
    playback.pause();
    draw();
  });
  let waited = 0;
  const playback = player(root, buttons, (elapsed) => {
    waited += elapsed;
    if (waited < MILLISECONDS_PER_FRAME * (time.index === last ? 12 : 1)) return;
    waited = 0;
    time.set((time.index + 1) % (last + 1));
    draw();
  });
  const readout = add(buttons, "span");

  function draw() {
    drawDensity(nth(frames, time.index, data.size ** 2), data.size, 255, data.unit);
    readout.textContent = `${Math.round(100 * data.active[time.index])}% active`;
  }

  draw();
  reveal();
}
