// The PDE's steps in time, as in janus_lib.fast.pde. It draws nothing. A scheme extends it.
// `model` has the fields of janus_lib.Model. `state` is ρ by (y, heading, x), and integrates to 1.
// A weight or a response other than the paper's is a function, from `withFunctions` in rule.js.

const TOLERANCE = 3e-4, POSITIVE_SHARE = 0.95, LEAST_IMPLICIT = 0.2;

const indexOf = (heading, cell, headings) => (Math.floor(cell / NX) * headings + heading) * NX + (cell % NX);
const isInside = (index) => index >= 0 && index < NX;
const timeFor = (amount, rate) => (rate ? amount / rate : Infinity);

// LDLᵀ of the periodic tridiagonal (−hop, 1 + 2 hop, −hop), as in janus_lib.fast.stencil.
function factorise(hop, headings) {
  const [carry, corners, own] = [0, 0, 0].map(() => new Float64Array(headings + 1));
  let pivot = 1 + 2 * hop, corner = hop, lastPivot = pivot;
  for (let k = 0; k < headings - 1; k++) {
    if (k === headings - 2) corner += hop;
    else carry[k + 1] = hop / pivot;
    [corners[k], own[k]] = [corner / pivot, 1 / pivot];
    lastPivot -= corner ** 2 / pivot;
    [corner, pivot] = [(corner * hop) / pivot, 1 + 2 * hop - hop ** 2 / pivot];
  }
  corners[headings - 1] = 1;
  return { carry, corners, own, lastPivot };
}

// Substitutes backwards through the headings of the row that starts at `start`.
function substitute(next, last, start, headings, { carry, corners, own }) {
  next.set(last, start + (headings - 1) * NX);
  for (let k = headings - 2; k >= 0; k--) {
    const mine = own[k], weight = corners[k], carried = carry[k + 1];
    for (let x = 0, at = start + k * NX; x < NX; x++, at = (at + 1) | 0) {
      next[at] = mine * next[at] + weight * last[x] + carried * next[(at + NX) | 0];
    }
  }
}

class Pde {
  constructor(model, state) {
    const { headings, kernel } = this.constructor, turn = (2 * Math.PI) / headings;
    Object.assign(this, { headings, turn, row: headings * NX, vision: new Vision(headings, kernel) });
    [this.cosines, this.sines] = [Math.cos, Math.sin].map((part) => Float64Array.from({ length: headings }, (_, k) => part(k * turn)));
    this.state = Float64Array.from(state);
    [this.spare, this.start] = [0, 0].map(() => new Float64Array(state.length));
    [this.density, this.earlier, this.midway] = [0, 0, 0].map(() => new Float64Array(CELLS));
    this.last = new Float64Array(NX); // a row of the last heading, which the others lean on
    this.time = 0;
    this.retune(model);
  }

  // After a change to the model or to the state. The run goes on from where it is.
  retune(model) {
    const { alpha, speed, diffusion, rotational_diffusion, side } = (this.model = model);
    const h = (this.h = side / NX), smooth = Math.min(alpha / (Math.PI / 2), (Math.PI - alpha) / (Math.PI / 4));
    const root = Math.sqrt(TOLERANCE);
    this.scale = root * Math.min(Math.max(smooth, 1 / 3), 1);
    this.emptying = (this.constructor.fullest * speed * Math.SQRT2) / h + (4 * diffusion) / h ** 2;
    this.longestStep = Math.min(timeFor(POSITIVE_SHARE, this.emptying), timeFor(12 * root, rotational_diffusion), 20);
    this.longestInterval = Math.min(timeFor(18 * root * side, speed), 200 * this.longestStep);
    this.interval = this.lastInterval = this.longestStep / 10;
    this.threshold = (model.threshold_ratio * alpha) / (Math.PI ** 2 * model.r0);
    this.sumHeadings();
    const mass = this.density.reduce((sum, value) => sum + value) * h * h;
    for (let at = 0; at < this.state.length; at++) this.state[at] /= mass;
    this.sumHeadings();
    this.earlier.set(this.density);
    this.vision.aim(model);
    this.look();
  }

  // Decides who swims, and returns the mass that switched.
  look(density = this.density) {
    this.vision.look(density, this.threshold);
    return this.decide() * this.h ** 2 * this.turn;
  }

  // One interval towards the time `until`, at the activation expected halfway through it.
  advance(until) {
    const { density, earlier, midway, longestStep, lastInterval, scale, model } = this;
    const remaining = until - this.time;
    const interval = remaining <= this.interval ? remaining : Math.min(this.interval, remaining / 2);
    const lead = Math.min(interval / lastInterval / 2, 1);
    let moved = 0;
    for (let cell = 0; cell < CELLS; cell++) {
      midway[cell] = density[cell] + lead * (density[cell] - earlier[cell]);
      moved += Math.abs(density[cell] - earlier[cell]) * this.h ** 2;
    }
    const switched = this.look(midway), accurate = timeFor(0.25 * scale * lastInterval, moved);
    const count = Math.ceil(interval / Math.min(Math.max(accurate, longestStep / 8), longestStep));
    this.steps(interval / count, count);
    earlier.set(density);
    this.sumHeadings();
    const allowed = Math.sqrt(timeFor(timeFor(0.32 * scale ** 2 * model.side, model.speed) * lastInterval, switched));
    this.interval = Math.min(Math.max(allowed, longestStep / 500), 1.3 * this.interval, this.longestInterval);
    this.lastInterval = interval;
    this.time = interval === remaining ? until : this.time + interval;
  }

  // One Euler step more than `count`, blended with their start, are `count` second-order steps.
  steps(dt, count) {
    const turn = (this.model.rotational_diffusion * dt) / this.turn ** 2, { start } = this;
    const implicit = Math.max(LEAST_IMPLICIT, 1 - timeFor(Math.max(POSITIVE_SHARE - dt * this.emptying, 0), 2 * turn));
    const factors = factorise(implicit * turn, this.headings), share = 1 / (count + 1);
    start.set(this.state);
    for (let done = 0; done <= count; done++) this.step(implicit * dt, factors, 1 / implicit);
    for (let at = 0, { state } = this; at < start.length; at++) state[at] += share * (start[at] - state[at]);
  }

  // Explicit in space, implicit in heading, and then stretched.
  step(dt, factors, stretch) {
    const { state, spare, last, headings, row } = this, { moveRow } = this.constructor;
    const hop = (this.model.diffusion * dt) / this.h ** 2, swim = (this.model.speed * dt) / this.h;
    for (let y = 0; y < NX; y++) {
      last.fill(0);
      for (let k = 0; k < headings; k++) moveRow(this, k, y, hop, swim, factors);
      substitute(spare, last, y * row, headings, factors);
      for (let at = y * row; at < (y + 1) * row; at++) spare[at] = state[at] + stretch * (spare[at] - state[at]);
    }
    [this.state, this.spare] = [spare, state];
  }

  // Into `total`: the density, or with `only` that share of each cell's.
  sumHeadings(total = this.density, only = null) {
    const { state, turn } = this;
    total.fill(0);
    for (let row = 0; row < state.length; row += NX) {
      const to = Math.floor(row / this.row) * NX;
      for (let x = 0; x < NX; x++) total[to + x] += turn * state[row + x] * (only ? only[row + x] : 1);
    }
    return total;
  }

  // As jl.angular_velocity, in rad/s.
  angularVelocity() {
    const { state, density, headings, cosines, sines } = this, active = this.activity();
    const mean = (of) => density.reduce((sum, rho, cell) => sum + rho * of(cell % NX, (cell / NX) | 0), 0) * this.h ** 2;
    const [atX, atY] = [mean((x) => x), mean((_, y) => y)];
    let momentum = 0;
    for (let row = 0; row < state.length; row += NX) {
      const k = (row / NX) % headings, across = (((row / this.row) | 0) - atY) * cosines[k], sin = sines[k];
      for (let x = 0; x < NX; x++) momentum += state[row + x] * active[row + x] * ((x - atX) * sin - across);
    }
    return (this.model.speed * momentum * this.turn * this.h) / mean((x, y) => (x - atX) ** 2 + (y - atY) ** 2);
  }

  // Adds a share `amount` of the mass about (x, y), or if that is negative rubs out what is there.
  // Call `retune` afterwards.
  paint(x, y, radius, amount) {
    for (let cell = 0; cell < CELLS; cell++) {
      const away = Math.hypot(((cell % NX) + 0.5) * this.h - x, (Math.floor(cell / NX) + 0.5) * this.h - y);
      const brush = Math.max(1 - (away / radius) ** 2, 0);
      for (let k = 0; brush && k < this.headings; k++) {
        const at = indexOf(k, cell, this.headings);
        if (amount > 0) this.state[at] += (amount * brush) / (Math.PI * radius) ** 2;
        else this.state[at] *= 1 - 0.9 * brush; // never all of it, so that some mass is always left
      }
    }
  }
}
