// The ring's theory, by the steps of janus_lib/_closure.py, on evenly spaced shells.
// `moments` holds its tilt, pile-up, drain, bend and parked share at each whole degree of c.

const THEORY_SHELLS = 160, THEORY_RAYS = 32; // as many rays as the library has headings

// At a distance from the centre that is given in shell widths.
function shellValue(values, distance, beyond) {
  const place = Math.max(distance - 0.5, 0), i = Math.floor(place);
  return i + 1 < values.length ? values[i] + (place - i) * (values[i + 1] - values[i]) : beyond;
}

class RingTheory {
  constructor(moments) {
    this.moments = moments;
    // The length of each ray inside each shell, in shell widths, so that it serves any size of ring.
    this.chords = new Float32Array(THEORY_SHELLS * THEORY_RAYS * THEORY_SHELLS);
    for (let i = 0, at = 0; i < THEORY_SHELLS; i++) {
      for (let j = 0; j < THEORY_RAYS; j++) {
        const angle = ((j + 0.5) * Math.PI) / THEORY_RAYS;
        const along = (i + 0.5) * Math.cos(angle), miss = ((i + 0.5) * Math.sin(angle)) ** 2;
        for (let k = 0, before = 0; k < THEORY_SHELLS; k++) {
          const half = Math.sqrt(Math.max((k + 1) ** 2 - miss, 0));
          const inside = Math.max(half - along, 0) - Math.max(-half - along, 0);
          this.chords[at++] = inside - before;
          before = inside;
        }
      }
    }
  }

  parkingAngles(density, h, { alpha, threshold_ratio, r0 }) {
    const { chords } = this, swept = new Float64Array(THEORY_RAYS + 1), step = Math.PI / THEORY_RAYS;
    const threshold = (threshold_ratio * alpha) / (Math.PI ** 2 * r0);
    const sweptTo = (angle) => {
      if (angle < 0) return -sweptTo(-angle);
      if (angle > Math.PI) return 2 * swept[THEORY_RAYS] - sweptTo(2 * Math.PI - angle);
      const j = Math.min(Math.floor(angle / step), THEORY_RAYS - 1);
      return swept[j] + (angle / step - j) * (swept[j + 1] - swept[j]);
    };
    const excess = (j) => sweptTo((j + 0.5) * step + alpha) - sweptTo((j + 0.5) * step - alpha) - threshold;
    return density.map((_, i) => {
      for (let j = 0, at = i * THEORY_RAYS * THEORY_SHELLS; j < THEORY_RAYS; j++) {
        let sum = 0;
        for (let k = 0; k < THEORY_SHELLS; k++) sum += chords[at++] * density[k];
        swept[j + 1] = swept[j] + (sum * h * step) / (2 * Math.PI);
      }
      let psi = 0, before = (9 * excess(0) - excess(1)) / 8;
      if (before >= 0) return 0;
      for (let j = 0; j < THEORY_RAYS; j++) {
        const now = excess(j), next = (j + 0.5) * step;
        if (now >= 0) return psi + ((next - psi) * before) / (before - now);
        [psi, before] = [next, Math.max(before, now)];
      }
      return Math.PI;
    });
  }

  densities(angles, h, { speed, diffusion, rotational_diffusion }) {
    const length = speed / rotational_diffusion, area = (i) => Math.PI * h * h * (2 * i + 1);
    const [swimming, waiting, parked] = [0, 0, 0].map(() => new Float64Array(THEORY_SHELLS));
    let pressure = 1, mass = 0;
    angles.forEach((c, i) => {
      const degrees = Math.min((180 * c) / Math.PI, this.moments[0].length - 1.000001), k = Math.floor(degrees);
      const [, pileUp, drain, bend, share] = this.moments.map((row) => row[k] + (degrees - k) * (row[k + 1] - row[k]));
      const bySwimmers = 1 / (1 + (2 * pileUp * diffusion) / (speed * length));
      const fall = bySwimmers * ((drain * h) / length + bend / (i + 0.5));
      const density = pileUp * bySwimmers * pressure * (fall ? -Math.expm1(-fall) / fall : 1);
      pressure *= Math.exp(-fall);
      [swimming[i], waiting[i], mass] = [density * (1 - share), density * share, mass + density * area(i)];
    });
    const jiggle = Math.sqrt(diffusion / rotational_diffusion) + 1e-9, blur = angles.map((_, i) => Math.exp((-i * h) / jiggle));
    waiting.forEach((density, i) => {
      let spread = 0;
      for (let k = 0; k < THEORY_SHELLS; k++) spread += blur[Math.abs(i - k)] * area(k);
      for (let k = 0; k < THEORY_SHELLS; k++) parked[k] += (blur[Math.abs(i - k)] * density * area(i)) / spread;
    });
    return [swimming, parked].map((part) => part.map((value) => value / mass));
  }

  // Null if the middle stalls, or nothing settles. Shells are `h` µm wide, and densities per µm².
  solve(model) {
    const jiggle = Math.sqrt(model.diffusion / model.rotational_diffusion);
    let crest = (0.45 * model.r0) / model.threshold_ratio, h = crest / 50, found;
    let density = Float64Array.from({ length: THEORY_SHELLS }, (_, i) => +(i < 50));
    for (const [room, settled] of [[2.5, 0.02], [1.2, 1e-3]]) {
      const before = h;
      h = (room * crest + 10 * jiggle) / THEORY_SHELLS;
      density = density.map((_, i) => density[Math.floor(((i + 0.5) * h) / before)] ?? 0);
      const massOf = (values) => values.reduce((sum, value, i) => sum + Math.abs(value) * Math.PI * h * h * (2 * i + 1), 0);
      const mass = massOf(density);
      density = density.map((value) => value / mass);
      for (let turn = 0, share = 0.2, last = null; ; turn++) {
        const angles = this.parkingAngles(density, h, model), [swimming, parked] = this.densities(angles, h, model);
        const change = density.map((value, i) => swimming[i] + parked[i] - value);
        found = { h, angles, swimming, parked, density };
        if (massOf(change) < settled) break;
        if (turn === 400) return null;
        const overshot = last && change.reduce((sum, value, i) => sum + value * last[i] * (i + 0.5), 0) < 0;
        [share, last] = [overshot ? share / 2 : Math.min(1.1 * share, 0.2), change];
        density = density.map((value, i) => value + share * change[i]);
      }
      const top = density.indexOf(Math.max(...density)), [inner, peak, outer] = [-1, 0, 1].map((step) => density[top + step]);
      crest = (top + 0.5 + ((inner - outer) / (2 * (inner - 2 * peak + outer)) || 0)) * h;
    }
    const contrast = Math.max(...density) / density[0];
    return found.angles[0] ? null : { ...found, radius: crest, contrast, jiggle };
  }

  // As jl.ring_theory. It gives a `ring` and any `doubts` of it, or else the reason for `none`.
  judge(model, bars) {
    const length = model.speed / model.rotational_diffusion, { alpha } = model;
    const holding = (reasons) => Object.keys(reasons).filter((reason) => reasons[reason]);
    const [untreated] = holding({
      "this page solves it only for the paper's rule, with no limit to the range": model.weight || model.response || model.vision_range < Infinity,
      "it cannot treat a turned cone": model.misalignment,
      "it needs particles that both swim and turn": !(length > 0 && length < Infinity),
    });
    const ring = !untreated && this.solve(model);
    if (!ring) return { none: untreated ?? "its profile does not settle" };
    if (shellValue(ring.density, model.side / 2 / ring.h, 0) >= ring.density[0] / 2) return { none: "it would reach the walls" };
    const lost = ring.angles.indexOf(Math.PI);
    const doubts = holding({
      "the cone is outside 60° to 150°": alpha < bars.cones[0] - 1e-9 || alpha > bars.cones[1] + 1e-9,
      "the ring is little larger than ℓ": ring.radius < bars.size * length,
      "diffusion is strong beside swimming": ring.jiggle > bars.jiggle * length,
      "the ring leaks, and may not last": lost >= 0 && (lost + 0.5) * ring.h - ring.radius < bars.gap * ring.jiggle,
    });
    return { ring, doubts };
  }
}
