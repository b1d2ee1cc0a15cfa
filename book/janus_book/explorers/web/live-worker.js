// Runs the live model off the main thread. It works only when asked, and answers with one frame.

const MILLISECONDS_OF_WORK = 4;
let live;

onmessage = ({ data: { restart, model, strokes, follow, seconds, show, heading } }) => {
  if (restart) live = new LiveModel(model, restart.settings, restart.data);
  else if (model) live.retune(model);
  if (strokes.length) live.paint(...strokes);
  if (follow !== undefined) live.follow(follow);
  const deadline = performance.now() + MILLISECONDS_OF_WORK;
  const until = live.pde.time + seconds;
  if (seconds) live.advance(seconds, () => performance.now() > deadline);
  postMessage({ ...live.frame(show, heading, !seconds && !model), unspent: Math.max(until - live.pde.time, 0) });
};
