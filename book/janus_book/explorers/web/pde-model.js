// The PDE on the paper's 64² × 30 grid, by the steps of janus_lib.fast.pde. It draws nothing.
// `model` has the fields of janus_lib.Model. `state` is ρ by (y, heading, x), and integrates to 1.
// A weight or a response other than the paper's is a function, from `withFunctions` in rule.js.

const NX = 64, HEADINGS = 30, CELLS = NX * NX, PADDED = 2 * NX, TURN = (2 * Math.PI) / HEADINGS;

const ROW = HEADINGS * NX;
const COSINES = Float64Array.from({ length: HEADINGS }, (_, k) => Math.cos(k * TURN));
const SINES = Float64Array.from({ length: HEADINGS }, (_, k) => Math.sin(k * TURN));
const TOLERANCE = 3e-4, POSITIVE_SHARE = 0.95, LEAST_IMPLICIT = 0.2;

const indexOf = (heading, y, x) => y * ROW + heading * NX + x;
const timeFor = (amount, rate) => (rate ? amount / rate : Infinity);

// The share of the speed that each cell's view gives it. Opposite headings share one complex transform.
class Vision {
  constructor() {
    this.fourier = new Fourier(PADDED);
    [this.padded, this.spectrum, this.seen] = [0, 0, 0].map(() => this.fourier.zeros());
    this.ones = new Float64Array(PADDED ** 2).fill(1);
    this.multipliers = Array.from({ length: HEADINGS / 2 }, () => new Float64Array(PADDED ** 2));
    this.active = new Float32Array(HEADINGS * CELLS);
    this.watched = { heading: 0, ratio: new Float32Array(CELLS) }; // V/P*, for the contour
  }

  aim({ alpha, side, misalignment, vision_range, weight }) {
    const sight = [alpha, misalignment, vision_range].join();
    if (sight === this.sight && weight === this.weight) return;
    Object.assign(this, { sight, weight });
    const h = side / NX, weigh = weight ? (cells) => h * h * weight(cells * h) : (cells) => h / (2 * Math.PI * cells);
    const [cosAlpha, sinAlpha] = [Math.cos(alpha), Math.sin(alpha)], { re, im } = this.spectrum;
    const offset = (index) => (index < NX ? -index : PADDED - index);
    this.multipliers.forEach((multiplier, k) => {
      const mirror = HEADINGS / 2 - k, cos = Math.cos(k * TURN + misalignment), sin = Math.sin(k * TURN + misalignment);
      if (mirror < k && !misalignment) { // π − θ sees the mirror image of what θ sees
        for (let row = 0; row < PADDED; row++) {
          const from = ((PADDED - row) % PADDED) * PADDED;
          multiplier.set(this.multipliers[mirror].subarray(from, from + PADDED), row * PADDED);
        }
        return;
      }
      for (let cell = 1; cell < PADDED ** 2; cell++) {
        const dx = offset(cell % PADDED), dy = offset((cell / PADDED) | 0);
        const distance = Math.sqrt(dx * dx + dy * dy);
        const depth = (dx * cos + dy * sin) * sinAlpha - Math.abs(dy * cos - dx * sin) * cosAlpha;
        const share = alpha >= Math.PI ? 1 : Math.abs(depth) < 1e-9 * distance ? 0.5 : +(depth > 0);
        this.padded.re[cell] = (distance * side) / NX > vision_range ? 0 : share * weigh(distance);
      }
      this.padded.re[0] = 0;
      this.fourier.transform(this.padded, this.ones, PADDED, this.spectrum);
      for (let cell = 0; cell < PADDED ** 2; cell++) multiplier[cell] = (re[cell] - im[cell]) / PADDED ** 2;
    });
    this.padded.re.fill(0);
  }

  // Returns the sum of `state`, weighted by how far each cell's share changed.
  look(density, state, threshold, response) {
    const { fourier, spectrum, seen: { re, im }, active, watched } = this;
    for (let y = 0; y < NX; y++) this.padded.re.set(density.subarray(y * NX, (y + 1) * NX), y * PADDED);
    fourier.transform(this.padded, this.ones, PADDED, spectrum);
    for (let cell = 0; cell < PADDED ** 2; cell++) spectrum.im[cell] *= -1;
    let switched = 0;
    for (let k = 0; k < HEADINGS / 2; k++) {
      fourier.transform(spectrum, this.multipliers[k], NX, this.seen);
      for (const [heading, sign] of [[k, -1], [k + HEADINGS / 2, 1]]) {
        for (let y = 0; y < NX; y++) {
          for (let cell = y * NX, at = indexOf(heading, y, 0); cell < (y + 1) * NX; cell++, at++) {
            const seen = re[cell] + sign * im[cell]; // rounding can leave it just below zero
            const share = response ? response(Math.max(seen, 0) / threshold) : seen > threshold ? 1 : 0;
            if (share !== active[at]) { switched += state[at] * Math.abs(share - active[at]); active[at] = share; }
          }
        }
        if (heading !== watched.heading) continue;
        for (let cell = 0; cell < CELLS; cell++) watched.ratio[cell] = (re[cell] + sign * im[cell]) / threshold;
      }
    }
    return switched;
  }
}

// LDLᵀ of the periodic tridiagonal (−hop, 1 + 2 hop, −hop), as in janus_lib.fast.stencil.
function factorise(hop) {
  const [carry, corners, own] = [0, 0, 0].map(() => new Float64Array(HEADINGS + 1));
  let pivot = 1 + 2 * hop, corner = hop, lastPivot = pivot;
  for (let k = 0; k < HEADINGS - 1; k++) {
    if (k === HEADINGS - 2) corner += hop;
    else carry[k + 1] = hop / pivot;
    [corners[k], own[k]] = [corner / pivot, 1 / pivot];
    lastPivot -= corner ** 2 / pivot;
    [corner, pivot] = [(corner * hop) / pivot, 1 + 2 * hop - hop ** 2 / pivot];
  }
  corners[HEADINGS - 1] = 1;
  return { carry, corners, own, lastPivot };
}

// Moves one row of one heading in space, and eliminates forwards. Nothing crosses a wall.
function moveRow(old, next, active, last, k, y, hop, swim, { carry, corners, lastPivot }) {
  const dx = COSINES[k] > 0 ? 1 : -1, dy = SINES[k] > 0 ? 1 : -1;
  const alongX = swim * Math.abs(COSINES[k]), alongY = swim * Math.abs(SINES[k]);
  const inside = (row) => row >= 0 && row < NX, first = dx > 0 ? 0 : NX - 1;
  const behind = inside(y - dy) ? -dy * ROW : 0, ahead = inside(y + dy) ? dy * ROW : 0;
  const enters = behind ? alongY : 0, leaves = ahead ? alongY : 0, stays = 1 - 2 * hop;
  const carried = carry[k], weight = corners[k] / lastPivot, before = k ? -NX : 0;
  let at = indexOf(k, y, first), here = old[at], inflow = 0;
  for (let x = first, left = NX - 1; left >= 0; left--, x = (x + dx) | 0, at = (at + dx) | 0) {
    const up = (at + behind) | 0, swimmers = here * active[at];
    const after = old[left ? (at + dx) | 0 : at];
    const outflow = left ? alongX * swimmers + hop * (here - after) : 0;
    const value = (stays * here - leaves * swimmers) + (inflow - outflow)
      + (old[up] * (hop + enters * active[up]) + hop * old[(at + ahead) | 0] + carried * next[(at + before) | 0]);
    next[at] = value;
    last[x] += weight * value;
    here = after;
    inflow = outflow;
  }
}

// Substitutes backwards through the headings of the row that starts at `start`.
function substitute(next, last, start, { carry, corners, own }) {
  next.set(last, start + ROW - NX);
  for (let k = HEADINGS - 2; k >= 0; k--) {
    const mine = own[k], weight = corners[k], carried = carry[k + 1];
    for (let x = 0, at = start + k * NX; x < NX; x++, at = (at + 1) | 0) {
      next[at] = mine * next[at] + weight * last[x] + carried * next[(at + NX) | 0];
    }
  }
}

class Pde {
  constructor(model, state) {
    this.vision = new Vision();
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
    this.emptying = (speed * Math.SQRT2) / h + (4 * diffusion) / h ** 2;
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

  look(density = this.density) {
    return this.vision.look(density, this.state, this.threshold, this.model.response) * this.h ** 2 * TURN;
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
    const turn = (this.model.rotational_diffusion * dt) / TURN ** 2, { start } = this;
    const implicit = Math.max(LEAST_IMPLICIT, 1 - timeFor(Math.max(POSITIVE_SHARE - dt * this.emptying, 0), 2 * turn));
    const factors = factorise(implicit * turn), share = 1 / (count + 1);
    start.set(this.state);
    for (let done = 0; done <= count; done++) this.step(implicit * dt, factors, 1 / implicit);
    for (let at = 0, { state } = this; at < start.length; at++) state[at] += share * (start[at] - state[at]);
  }

  // Upwind and explicit in space, implicit in heading, and then stretched.
  step(dt, factors, stretch) {
    const { state, spare, last } = this, { active } = this.vision;
    const hop = (this.model.diffusion * dt) / this.h ** 2, swim = (this.model.speed * dt) / this.h;
    for (let y = 0; y < NX; y++) {
      last.fill(0);
      for (let k = 0; k < HEADINGS; k++) moveRow(state, spare, active, last, k, y, hop, swim, factors);
      substitute(spare, last, indexOf(0, y, 0), factors);
      for (let at = y * ROW; at < (y + 1) * ROW; at++) spare[at] = state[at] + stretch * (spare[at] - state[at]);
    }
    [this.state, this.spare] = [spare, state];
  }

  // Into `total`: the density, or with `only` that share of each cell's.
  sumHeadings(total = this.density, only = null) {
    const { state } = this;
    total.fill(0);
    for (let row = 0; row < state.length; row += NX) {
      const to = Math.floor(row / ROW) * NX;
      for (let x = 0; x < NX; x++) total[to + x] += TURN * state[row + x] * (only ? only[row + x] : 1);
    }
    return total;
  }

  // As jl.angular_velocity, in rad/s.
  angularVelocity() {
    const { state, density, vision: { active } } = this;
    const mean = (of) => density.reduce((sum, rho, cell) => sum + rho * of(cell % NX, (cell / NX) | 0), 0) * this.h ** 2;
    const [atX, atY] = [mean((x) => x), mean((_, y) => y)];
    let momentum = 0;
    for (let row = 0; row < state.length; row += NX) {
      const k = (row / NX) % HEADINGS, across = (((row / ROW) | 0) - atY) * COSINES[k], sin = SINES[k];
      for (let x = 0; x < NX; x++) momentum += state[row + x] * active[row + x] * ((x - atX) * sin - across);
    }
    return (this.model.speed * momentum * TURN * this.h) / mean((x, y) => (x - atX) ** 2 + (y - atY) ** 2);
  }

  // Adds a share `amount` of the mass about (x, y), or if that is negative rubs out what is there.
  paint(x, y, radius, amount) {
    for (let cell = 0; cell < CELLS; cell++) {
      const away = Math.hypot(((cell % NX) + 0.5) * this.h - x, (Math.floor(cell / NX) + 0.5) * this.h - y);
      const brush = Math.max(1 - (away / radius) ** 2, 0);
      for (let k = 0; brush && k < HEADINGS; k++) {
        const at = indexOf(k, Math.floor(cell / NX), cell % NX);
        if (amount > 0) this.state[at] += (amount * brush) / (Math.PI * radius) ** 2;
        else this.state[at] *= 1 - 0.9 * brush; // never all of it, so that some mass is always left
      }
    }
    this.retune(this.model);
  }
}
