// Solves the theory for the live explorer. It has a thread of its own, so that no slider waits for it.

let theory;

onmessage = ({ data: { moments, bars, model, ticket } }) => {
  theory ??= new RingTheory(moments);
  const { ring, ...verdict } = theory.judge(model, bars);
  const profile = ring && Array.from({ length: 126 }, (_, shell) => shellValue(ring.density, (shell * model.side) / 250 / ring.h, 0));
  postMessage({ ...verdict, ticket, profile, ring: ring && { radius: ring.radius, contrast: ring.contrast } });
};
