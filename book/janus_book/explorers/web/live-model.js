// The PDE and a swarm under one model and one clock: their starts, the brush, and what to draw.

const MEMORY = 600; // s: the swarm's profile is averaged over about this long

// `ring` holds the nominal round state by (r, ψ), as square roots in bytes.
function startingState(start, seed, { side }, ring) {
  const state = new Float64Array(HEADINGS * CELLS).fill(+(start === "uniform"));
  if (start === "random") {
    const draws = Array.from({ length: 3 * 75 }, uniformStream(seed));
    for (let p = 0; p < 75; p++) {
      state[indexOf(Math.round(draws[150 + p] * HEADINGS) % HEADINGS, Math.floor(draws[75 + p] * NX), Math.floor(draws[p] * NX))]++;
    }
  }
  for (let cell = 0; start === "ring" && cell < CELLS; cell++) {
    const [x, y] = [cell % NX, Math.floor(cell / NX)], [dx, dy] = [x, y].map((index) => ((index + 0.5) / NX - 0.5) * side);
    const shell = Math.min(Math.round(Math.hypot(dx, dy) / ring.spacing), ring.shells - 1);
    for (let k = 0; k < HEADINGS; k++) {
      const psi = Math.acos(Math.cos(k * TURN - Math.atan2(dy, dx))) / Math.PI;
      state[indexOf(k, y, x)] = ring.roots[shell * ring.angles + Math.min(Math.floor(psi * ring.angles), ring.angles - 1)] ** 2;
    }
  }
  return state;
}

class LiveModel {
  constructor(model, { start, seed }, { n, dt, ring }) {
    this.pde = new Pde(withFunctions(model), startingState(start, seed, model, ring));
    this.swarm = new Swarm(model, n, uniformStream(seed));
    const uniform = quickStream(seed);
    Object.assign(this, { dt, uniform, normal: () => unitNormal(uniform), visits: new Float64Array(CELLS) });
    if (start === "ring") this.sampleSwarm();
    this.retune(model);
  }

  sampleSwarm() {
    const { swarm, pde: { state, h }, uniform } = this, top = state.reduce((a, b) => Math.max(a, b));
    for (let p = 0; p < swarm.n; ) {
      const [x, y, k] = [NX * uniform(), NX * uniform(), HEADINGS * uniform()];
      if (top * uniform() >= state[indexOf(Math.floor(k), Math.floor(y), Math.floor(x))]) continue;
      [swarm.x[p], swarm.y[p], swarm.heading[p]] = [x * h, y * h, (k - 0.5) * TURN];
      p++;
    }
  }

  retune(model) {
    this.model = model; // as it was sent, since functions cannot leave a worker
    this.swarm.model = withFunctions(model);
    this.pde.retune(this.swarm.model);
    this.swarm.look();
  }

  // Stops early when `isLate()`, so that the next slider move need not wait.
  advance(seconds, isLate) {
    const { pde, swarm, dt } = this, until = pde.time + seconds;
    do {
      if (swarm.time + dt <= pde.time) this.stepSwarm();
      else if (pde.time < until) pde.advance(Math.min(until, pde.time + 4 * pde.longestStep));
      else return;
    } while (!isLate());
  }

  stepSwarm() {
    const { swarm, dt, visits, pde: { h } } = this, cell = (place) => Math.min(Math.floor(place / h), NX - 1);
    swarm.step(dt, this.normal);
    for (let at = 0; at < CELLS; at++) visits[at] *= 1 - dt / MEMORY;
    for (let p = 0; p < swarm.n; p++) visits[cell(swarm.y[p]) * NX + cell(swarm.x[p])]++;
  }

  // The swarm keeps its number: particles are taken from anywhere, or go to join others.
  paint({ x, y, radius, amount }) {
    const { swarm, uniform } = this, { side } = swarm.model, inside = (place) => Math.min(Math.max(place, 0), side);
    const isUnder = (p) => Math.hypot(swarm.x[p] - x, swarm.y[p] - y) < radius;
    const others = [...swarm.x.keys()].filter((p) => !isUnder(p));
    const put = (p, atX, atY, spread) => {
      [swarm.x[p], swarm.y[p]] = [inside(atX + spread * this.normal()), inside(atY + spread * this.normal())];
    };
    for (let p = 0; p < swarm.n; p++) {
      if (amount > 0 && uniform() < amount) {
        put(p, x, y, 0.4 * radius);
        swarm.heading[p] = 2 * Math.PI * uniform();
      } else if (amount < 0 && isUnder(p) && others.length) {
        const other = others[Math.floor(uniform() * others.length)];
        put(p, swarm.x[other], swarm.y[other], 1);
      }
    }
    swarm.look();
    this.pde.paint(x, y, radius, amount);
  }

  // `show` is "total", "active", "inactive" or "heading". Densities are per µm².
  frame(show, heading, isPaused) {
    const { pde, swarm, visits } = this, { active, watched } = pde.vision, { side } = pde.model;
    if (isPaused || watched.heading !== heading) {
      watched.heading = heading;
      pde.look();
    }
    const swimming = pde.sumHeadings(new Float64Array(CELLS), active);
    const picture = Float32Array.from(pde.density, {
      total: (value) => value,
      active: (_, cell) => swimming[cell],
      inactive: (value, cell) => Math.max(value - swimming[cell], 0),
      heading: (_, cell) => pde.state[indexOf(heading, Math.floor(cell / NX), cell % NX)],
    }[show]);
    const sum = (values) => values.reduce((a, b) => a + b, 0), counted = sum(visits) * pde.h ** 2;
    const flags = Uint8Array.from(swarm.x, (_, p) => swarm.isActive(p));
    const average = counted && swarm.time >= MEMORY ? measureRing(visits.map((count) => count / counted), side) : {};
    return {
      time: pde.time, model: this.model, mass: sum(pde.density) * pde.h ** 2, picture, ratio: show === "heading" ? watched.ratio : null,
      turning: pde.model.misalignment ? pde.angularVelocity() : null,
      pde: { ...measureRing(pde.density, side), active: sum(swimming) * pde.h ** 2 },
      swarm: { ...average, active: sum(swarm.x.map((_, p) => swarm.speedShare(p))) / swarm.n, x: swarm.x, y: swarm.y, flags },
    };
  }
}
