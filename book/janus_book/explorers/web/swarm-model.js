// The paper's Algorithm 1. `model` has the fields of janus_lib.Model. Units are µm, s and rad.
// A weight or a response other than the paper's is a function, from `withFunctions` in rule.js.

function unitNormal(uniform = Math.random) {
  return Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
}

class Swarm {
  constructor(model, n, uniform = Math.random) {
    const scattered = (range) => Float64Array.from({ length: n }, () => range * uniform());
    Object.assign(this, { model, n, time: 0 });
    [this.x, this.y, this.heading] = [model.side, model.side, 2 * Math.PI].map(scattered);
    [this.cos, this.sin, this.perception] = [0, 0, 0].map(scattered);
    this.weights = new Float64Array(n);
  }

  get threshold() {
    const { threshold_ratio, alpha, r0 } = this.model;
    return (threshold_ratio * alpha * this.n) / (Math.PI ** 2 * r0);
  }

  speedShare(agent) {
    const seen = this.perception[agent], { response } = this.model;
    return response ? response(seen / this.threshold) : +(seen > this.threshold);
  }

  isActive(agent) {
    return this.speedShare(agent) > 0.5;
  }

  flags() {
    return Uint8Array.from(this.x, (_, p) => this.isActive(p));
  }

  nearest({ x, y }) {
    const distances = this.x.map((_, p) => Math.hypot(this.x[p] - x, this.y[p] - y));
    return distances.indexOf(Math.min(...distances));
  }

  // 2π w(d) for each agent after `p`. A call inside the loop of `look` would slow the paper's rule.
  weighFrom(p) {
    const { n, x, y, weights, model: { weight } } = this;
    for (let q = p + 1; q < n; q++) weights[q] = 2 * Math.PI * weight(Math.sqrt((x[q] - x[p]) ** 2 + (y[q] - y[p]) ** 2));
  }

  look() {
    const { n, x, y, cos, sin, perception } = this;
    const edge = this.model.alpha >= Math.PI ? -2 : Math.cos(this.model.alpha);
    const { misalignment, vision_range, weight } = this.model, furthest = vision_range ** 2;
    const isPapers = !weight, { weights } = this;
    this.heading.forEach((angle, p) => { cos[p] = Math.cos(angle + misalignment); sin[p] = Math.sin(angle + misalignment); });
    perception.fill(0);
    for (let p = 0; p < n; p++) {
      const px = x[p], py = y[p], pcos = cos[p], psin = sin[p];
      if (weight) this.weighFrom(p);
      let seen = perception[p];
      for (let q = p + 1; q < n; q++) {
        const dx = x[q] - px, dy = y[q] - py, squared = dx * dx + dy * dy;
        if (squared === 0 || squared > furthest) continue;
        // Multiplying by a comparison avoids a branch that would go either way at random.
        const inverse = 1 / Math.sqrt(squared), counts = isPapers ? inverse : weights[q];
        seen += counts * (((dx * pcos + dy * psin) * inverse >= edge) | 0);
        perception[q] += counts * ((-(dx * cos[q] + dy * sin[q]) * inverse >= edge) | 0);
      }
      perception[p] = seen / (2 * Math.PI);
    }
  }

  // Moves by the last look, and then looks again.
  step(dt, normal = unitNormal) {
    const { speed, diffusion, rotational_diffusion, side } = this.model;
    const jitter = Math.sqrt(2 * diffusion * dt), wobble = Math.sqrt(2 * rotational_diffusion * dt);
    const inside = (place) => Math.min(Math.max(place, 0), side);
    for (let p = 0; p < this.n; p++) {
      const stride = this.speedShare(p) * speed * dt;
      this.x[p] = inside(this.x[p] + jitter * normal() + stride * Math.cos(this.heading[p]));
      this.y[p] = inside(this.y[p] + jitter * normal() + stride * Math.sin(this.heading[p]));
      const turned = this.heading[p] + wobble * normal();
      this.heading[p] = turned - 2 * Math.PI * Math.floor(turned / (2 * Math.PI));
    }
    this.time += dt;
    this.look();
  }
}

// Where the agents have been. Later steps weigh more, so that the scattered start fades.
class Histogram {
  constructor(bins) {
    Object.assign(this, { bins, steps: 0, total: 0, counts: new Float64Array(bins * bins) });
  }

  add({ n, x, y, model }) {
    const weight = (++this.steps) ** 2;
    const bin = (place) => Math.min(Math.floor((place / model.side) * this.bins), this.bins - 1);
    for (let p = 0; p < n; p++) this.counts[bin(y[p]) * this.bins + bin(x[p])] += weight;
    this.total += weight * n;
  }
}
