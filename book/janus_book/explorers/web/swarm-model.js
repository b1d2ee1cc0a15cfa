// The paper's Algorithm 1. `model` has the fields of janus_lib.Model. Units are µm, s and rad.

function unitNormal(uniform = Math.random) {
  return Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
}

class Swarm {
  constructor(model, n, uniform = Math.random) {
    const scattered = (range) => Float64Array.from({ length: n }, () => range * uniform());
    Object.assign(this, { model, n, time: 0 });
    [this.x, this.y, this.heading] = [model.side, model.side, 2 * Math.PI].map(scattered);
    [this.cos, this.sin, this.perception] = [0, 0, 0].map(scattered);
  }

  get threshold() {
    const { threshold_ratio, alpha, r0 } = this.model;
    return (threshold_ratio * alpha * this.n) / (Math.PI ** 2 * r0);
  }

  isActive(agent) {
    return this.perception[agent] > this.threshold;
  }

  look() {
    const { n, x, y, cos, sin, perception } = this;
    const edge = this.model.alpha >= Math.PI ? -2 : Math.cos(this.model.alpha);
    const { misalignment, vision_range } = this.model, furthest = vision_range ** 2;
    this.heading.forEach((angle, p) => { cos[p] = Math.cos(angle + misalignment); sin[p] = Math.sin(angle + misalignment); });
    perception.fill(0);
    for (let p = 0; p < n; p++) {
      const px = x[p], py = y[p], pcos = cos[p], psin = sin[p];
      let seen = perception[p];
      for (let q = p + 1; q < n; q++) {
        const dx = x[q] - px, dy = y[q] - py, squared = dx * dx + dy * dy;
        if (squared === 0 || squared > furthest) continue;
        // Multiplying by a comparison avoids a branch that would go either way at random.
        const weight = 1 / Math.sqrt(squared);
        seen += weight * (((dx * pcos + dy * psin) * weight >= edge) | 0);
        perception[q] += weight * ((-(dx * cos[q] + dy * sin[q]) * weight >= edge) | 0);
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
      const stride = this.isActive(p) ? speed * dt : 0;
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
