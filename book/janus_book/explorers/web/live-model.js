// The PDE and a swarm under one model and one clock: their starts, the brush, and what to draw.

const BLOCK = 100, BLOCKS = 6; // the swarm's profile is averaged over so many stretches, of so many s
const TRAIL = 900, FORMED_AT = 10000; // s

// `ring` holds the nominal round state by (r, ψ), as square roots in bytes.
function roundState({ roots, spacing, shells, angles }, r, psi) {
  const shell = Math.min(Math.round(r / spacing), shells - 1), share = Math.acos(Math.cos(psi)) / Math.PI;
  return roots[shell * angles + Math.min(Math.floor(share * angles), angles - 1)] ** 2;
}

function startingState(start, seed, { side, r0 }, ring, headings) {
  const state = new Float64Array(headings * CELLS).fill(+(start === "uniform"));
  if (start === "random" || start === "formed") {
    const draws = Array.from({ length: 3 * 75 }, uniformStream(seed));
    for (let p = 0; p < 75; p++) {
      state[indexOf(Math.round(draws[150 + p] * headings) % headings, Math.floor(draws[75 + p] * NX) * NX + Math.floor(draws[p] * NX), headings)]++;
    }
  }
  for (let cell = 0; ["ring", "disc"].includes(start) && cell < CELLS; cell++) {
    const [dx, dy] = [cell % NX, Math.floor(cell / NX)].map((index) => ((index + 0.5) / NX - 0.5) * side);
    const r = Math.hypot(dx, dy);
    for (let k = 0; k < headings; k++) {
      state[indexOf(k, cell, headings)] = start === "disc" ? Math.min(Math.max(0.5 + ((r0 - r) * NX) / side, 0), 1)
        : roundState(ring, r, (2 * Math.PI * k) / headings - Math.atan2(dy, dx));
    }
  }
  return state;
}

// Where a swarm has lately been. It gives no density until its stretches agree on the group's size.
class RecentVisits {
  blocks = [];

  add({ n, x, y, time, model: { side } }) {
    if (!(time < this.blocks.at(-1)?.end)) this.blocks = [...this.blocks.slice(-BLOCKS), { end: time + BLOCK, counts: new Float64Array(CELLS), total: 0, squares: 0 }];
    const block = this.blocks.at(-1), cell = (place) => Math.min(Math.floor((place * NX) / side), NX - 1);
    let sumX = 0, sumY = 0;
    for (let p = 0; p < n; p++) {
      block.counts[cell(y[p]) * NX + cell(x[p])]++;
      sumX += x[p]; sumY += y[p]; block.squares += x[p] * x[p] + y[p] * y[p];
    }
    block.squares -= (sumX * sumX + sumY * sumY) / n;
    block.total += n;
  }

  // As `measureRing`, of the finished stretches. Empty while it is still averaging.
  measure(side) {
    const { blocks } = this, newest = blocks.at(-1);
    if (blocks.length <= BLOCKS) return {};
    return (newest.measured ??= (() => {
      const done = blocks.slice(0, -1), sizes = done.map(({ squares, total }) => Math.sqrt(squares / total));
      if (Math.max(...sizes) > 1.1 * Math.min(...sizes)) return {};
      const scale = (NX / side) ** 2 / done.reduce((sum, { total }) => sum + total, 0);
      return measureRing(newest.counts.map((_, cell) => scale * done.reduce((sum, { counts }) => sum + counts[cell], 0)), side);
    })());
  }
}

class LiveModel {
  // `nominal` is the model under which a "formed" start forms.
  constructor(model, { start, seed, scheme }, { n, dt, ring, nominal }) {
    const Scheme = SCHEMES[scheme], uniform = quickStream(seed);
    const solving = (each, state) => new Scheme(withFunctions(each), state);
    let state = startingState(start, seed, model, ring, Scheme.headings);
    if (start === "formed") {
      const first = solving(nominal, state);
      while (first.time < FORMED_AT) first.advance(FORMED_AT);
      ({ state } = first);
    }
    Object.assign(this, { dt, uniform, normal: () => unitNormal(uniform), followed: null });
    [this.pde, this.swarm] = [solving(model, state), new Swarm(model, n, uniformStream(seed))];
    if (start !== "random" && start !== "uniform") this.sampleSwarm();
    this.retune(model);
  }

  sampleSwarm() {
    const { swarm, pde: { state, h, headings, turn }, uniform } = this, top = state.reduce((a, b) => Math.max(a, b));
    for (let p = 0; p < swarm.n; ) {
      const [x, y, k] = [NX * uniform(), NX * uniform(), headings * uniform()];
      if (top * uniform() >= state[indexOf(Math.floor(k), Math.floor(y) * NX + Math.floor(x), headings)]) continue;
      [swarm.x[p], swarm.y[p], swarm.heading[p]] = [x * h, y * h, (k - 0.5) * turn];
      p++;
    }
  }

  retune(model) {
    const ruled = withFunctions(model);
    this.model = model; // as it was sent, since functions cannot leave a worker
    this.weightError = 0;
    if (ruled.weight && this.pde instanceof Upwind) { // by the bar at which solve_pde warns
      const [error, papers] = [ruled, { ...ruled, weight: null }].map(samplingError);
      if (Math.abs(error) > Math.max(0.02, 1.5 * Math.abs(papers))) this.weightError = error;
    }
    this.disturb(ruled);
  }

  // After any change by the reader.
  disturb(ruled) {
    const { pde, swarm } = this;
    pde.retune((swarm.model = ruled));
    swarm.look();
    Object.assign(this, { visits: new RecentVisits(), changedAt: pde.time });
  }

  // Stops early when `isLate()`, so that the next slider move need not wait.
  advance(seconds, isLate) {
    const { pde, swarm, dt } = this, until = pde.time + seconds;
    do {
      if (swarm.time + dt <= pde.time) this.stepSwarm();
      else if (pde.time < until) pde.advance(Math.min(until, pde.time + 25));
      else return;
    } while (!isLate());
  }

  stepSwarm() {
    this.swarm.step(this.dt, this.normal);
    this.visits.add(this.swarm);
    if (this.followed) this.extendTrail();
  }

  // Follows the particle that is nearest to a place, or with null, none.
  follow(place) {
    this.followed = place && { agent: this.swarm.nearest(place), trail: [] };
    if (place) this.extendTrail();
  }

  extendTrail() {
    const { swarm, followed, followed: { agent, trail } } = this, isActive = swarm.isActive(agent);
    if (isActive !== trail.at(-1)?.[2]) followed.since = swarm.time;
    trail.push([swarm.x[agent], swarm.y[agent], isActive]);
    if (trail.length > TRAIL / this.dt) trail.shift();
  }

  // The swarm keeps its number: particles are taken from anywhere, or go to join others.
  paint(...strokes) {
    const { swarm, uniform } = this, { side } = swarm.model, inside = (place) => Math.min(Math.max(place, 0), side);
    const put = (p, atX, atY, spread) => {
      [swarm.x[p], swarm.y[p]] = [inside(atX + spread * this.normal()), inside(atY + spread * this.normal())];
      if (p === this.followed?.agent) this.followed.trail.length = 0;
    };
    for (const { x, y, radius, amount } of strokes) {
      const isUnder = (p) => Math.hypot(swarm.x[p] - x, swarm.y[p] - y) < radius;
      const others = [...swarm.x.keys()].filter((p) => !isUnder(p));
      for (let p = 0; p < swarm.n; p++) {
        if (amount > 0 && uniform() < amount) {
          put(p, x, y, 0.4 * radius);
          swarm.heading[p] = 2 * Math.PI * uniform();
        } else if (amount < 0 && isUnder(p) && others.length) {
          const other = others[Math.floor(uniform() * others.length)];
          put(p, swarm.x[other], swarm.y[other], 1);
        }
      }
      this.pde.paint(x, y, radius, amount);
    }
    this.disturb(swarm.model);
  }

  viewer() {
    const { swarm, followed: { agent, trail, since } } = this, isActive = swarm.isActive(agent);
    const [x, y, heading] = [swarm.x, swarm.y, swarm.heading].map((each) => each[agent]);
    const lasted = isActive === trail.at(-1)?.[2] ? swarm.time - since : 0;
    return { x, y, heading, isActive, trail, lasted, seen: swarm.perception[agent] / swarm.threshold };
  }

  // `show` is "total", "active", "inactive" or "heading". Densities are per µm².
  frame(show, heading, isPaused) {
    const { pde, swarm, model, weightError } = this, { headings, density, time } = pde;
    if (isPaused) pde.look();
    const swimming = pde.sumHeadings(new Float64Array(CELLS), pde.activity());
    const atHeading = (field) => density.map((_, cell) => field[indexOf(heading, cell, headings)]);
    const picture = new Float32Array({
      total: () => density,
      active: () => swimming,
      inactive: () => density.map((value, cell) => Math.max(value - swimming[cell], 0)),
      heading: () => atHeading(pde.state),
    }[show]());
    const sum = (values) => values.reduce((a, b) => a + b, 0), { x, y, n } = swarm;
    return {
      time, model, weightError, headings, picture, calm: time - this.changedAt, mass: sum(density) * pde.h ** 2,
      ratio: show === "heading" ? atHeading(pde.vision.seen) : null,
      turning: model.misalignment ? pde.angularVelocity() : null,
      followed: this.followed && this.viewer(),
      pde: { ...measureRing(density, model.side), active: sum(swimming) * pde.h ** 2 },
      swarm: { ...this.visits.measure(model.side), active: sum(x.map((_, p) => swarm.speedShare(p))) / n, x, y, flags: swarm.flags() },
    };
  }
}
