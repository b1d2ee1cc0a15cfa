// What each cell of the 64² grid perceives at each heading, by FFT.
// A field is laid out by (y, heading, x).

const NX = 64, CELLS = NX * NX, PADDED = 2 * NX;

const papersWeight = (distance) => 1 / (2 * Math.PI * distance);

// A kernel takes a model, and gives fill(axis, set), which calls set(dx, dy, weight) for each cell in view.

// The paper's: the weight at each cell's centre.
function sampledKernel({ alpha, side, vision_range, weight }) {
  const h = side / NX, weigh = weight ?? papersWeight, [cosAlpha, sinAlpha] = [Math.cos(alpha), Math.sin(alpha)];
  return (axis, set) => {
    const cos = Math.cos(axis), sin = Math.sin(axis);
    for (let dy = 1 - NX; dy < NX; dy++) {
      for (let dx = 1 - NX; dx < NX; dx++) {
        const distance = Math.sqrt(dx * dx + dy * dy);
        const depth = (dx * cos + dy * sin) * sinAlpha - Math.abs(dy * cos - dx * sin) * cosAlpha;
        const share = alpha >= Math.PI ? 1 : Math.abs(depth) < 1e-9 * distance ? 0.5 : +(depth > 0);
        if (share && distance && distance * h <= vision_range) set(dx, dy, share * h * h * weigh(distance * h));
      }
    }
  };
}

// As Model.weigh_ray: ∫ w(d) d dd out to a length. It is tabled in √d, which crowds where a weight is steep.
function rayWeight({ side, vision_range, weight }, count = 4000) {
  if (!weight) return (length) => Math.min(length, vision_range) / (2 * Math.PI);
  const longest = 1.5 * side, sums = new Float64Array(count + 1);
  for (let index = 0; index < count; index++) {
    const root = (index + 0.5) / count;
    sums[index + 1] = sums[index] + (2 * longest ** 2 * weight(longest * root * root) * root ** 3) / count;
  }
  return (length) => {
    const place = count * Math.sqrt(Math.min(length, vision_range) / longest), index = place | 0;
    return sums[index] + (place - index) * (sums[index + 1] - sums[index]);
  };
}

// As janus_lib.pde.sampling_error: the share by which the sampled kernel's sum over a disc is off.
function samplingError(model) {
  const h = model.side / NX, whole = 2 * Math.PI * rayWeight(model)(model.r0);
  let sum = 0;
  sampledKernel({ ...model, alpha: Math.PI })(0, (dx, dy, weight) => {
    sum += weight * Math.min(Math.max(0.5 + model.r0 / h - Math.hypot(dx, dy), 0), 1);
  });
  return whole && sum / whole - 1;
}

// Opposite headings share one complex transform.
class Vision {
  constructor(headings, kernel) {
    Object.assign(this, { headings, kernel, fourier: new Fourier(PADDED) });
    [this.padded, this.spectrum, this.pair] = [0, 0, 0].map(() => this.fourier.zeros());
    this.ones = new Float64Array(PADDED ** 2).fill(1);
    this.multipliers = Array.from({ length: headings / 2 }, () => new Float64Array(PADDED ** 2));
    this.seen = new Float64Array(headings * CELLS); // V/P*
  }

  aim(model) {
    const { alpha, misalignment, vision_range, weight } = model, sight = [alpha, misalignment, vision_range].join();
    if (sight === this.sight && weight === this.weight) return;
    Object.assign(this, { sight, weight });
    const { headings, padded, spectrum: { re, im } } = this, fill = this.kernel(model);
    const set = (dx, dy, value) => { padded.re[(-dy & (PADDED - 1)) * PADDED + (-dx & (PADDED - 1))] = value; };
    this.multipliers.forEach((multiplier, k) => {
      const mirror = headings / 2 - k;
      if (mirror < k && !misalignment) { // π − θ sees the mirror image of what θ sees
        for (let row = 0; row < PADDED; row++) {
          const from = ((PADDED - row) % PADDED) * PADDED;
          multiplier.set(this.multipliers[mirror].subarray(from, from + PADDED), row * PADDED);
        }
        return;
      }
      padded.re.fill(0);
      fill((2 * Math.PI * k) / headings + misalignment, set);
      this.fourier.transform(padded, this.ones, PADDED, this.spectrum);
      for (let cell = 0; cell < PADDED ** 2; cell++) multiplier[cell] = (re[cell] - im[cell]) / PADDED ** 2;
    });
    padded.re.fill(0);
  }

  look(density, threshold) {
    const { headings, fourier, spectrum, pair: { re, im }, seen } = this, opposite = (headings / 2) * NX, scale = 1 / threshold;
    for (let y = 0; y < NX; y++) this.padded.re.set(density.subarray(y * NX, (y + 1) * NX), y * PADDED);
    fourier.transform(this.padded, this.ones, PADDED, spectrum);
    for (let cell = 0; cell < PADDED ** 2; cell++) spectrum.im[cell] *= -1;
    for (let k = 0; k < headings / 2; k++) {
      fourier.transform(spectrum, this.multipliers[k], NX, this.pair);
      for (let y = 0; y < NX; y++) {
        for (let cell = y * NX, at = (y * headings + k) * NX; cell < (y + 1) * NX; cell++, at++) {
          seen[at] = (re[cell] - im[cell]) * scale;
          seen[at + opposite] = (re[cell] + im[cell]) * scale;
        }
      }
    }
  }
}
