// The second-order scheme of janus_lib.muscl, on 64² × 16.

const PIECES = 16; // to a cell's side

// Along each line between cells, the running flux of the radial vector whose divergence is the weight.
// Its places are in cells, from the line's nearest point to the viewer.
function sideFluxes(model) {
  const h = model.side / NX, weigh = rayWeight(model);
  return Array.from({ length: NX }, (_, line) => {
    const x = line + 0.5, running = new Float64Array(NX * PIECES + 1);
    for (let piece = 0; piece < NX * PIECES; piece++) {
      const y = (piece + 0.5) / PIECES, squared = x * x + y * y;
      running[piece + 1] = running[piece] + weigh(h * Math.sqrt(squared)) * Math.atan(x / (PIECES * squared - 0.25 / PIECES));
    }
    return running;
  });
}

let kept = {}; // the last fluxes, which a move of the cone does not change

// The weight integrated over the part of each cell that is in the cone, as `integrated_kernel`.
function integratedKernel(model) {
  const { alpha, side, weight, vision_range } = model, key = [side, weight, vision_range], end = NX - 0.5;
  if (!kept.key?.every((each, index) => each === key[index])) kept = { key, fluxes: sideFluxes(model) };
  const { fluxes } = kept;
  const whole = fluxes.map((running) => Float64Array.from({ length: PADDED }, (_, j) => Math.sign(j - end) * running[PIECES * Math.abs(j - end)]));

  // The flux within the cone through each cell's side, on each line.
  function throughSides(axis) {
    const through = new Float64Array(PADDED ** 2);
    for (let i = 0; i < PADDED; i++) {
      const x = i - end, running = fluxes[Math.abs(x) | 0], upTo = whole[Math.abs(x) | 0], sign = Math.sign(x);
      const fluxTo = (y) => {
        const place = PIECES * Math.abs(y), index = place | 0;
        return Math.sign(y) * (running[index] + (place - index) * (running[index + 1] - running[index]));
      };
      // The cone's edges cut a line into three pieces, each wholly inside or outside.
      const cuts = [axis - alpha, axis + alpha].map((edge) => Math.min(Math.max(x * Math.tan(edge), -end), end));
      const ends = [-end, Math.min(...cuts), Math.max(...cuts), end];
      for (let piece = 0; piece < 3; piece++) {
        const middle = (ends[piece] + ends[piece + 1]) / 2, low = fluxTo(ends[piece]), high = fluxTo(ends[piece + 1]);
        if (Math.cos(Math.atan2(middle, x) - axis) < Math.cos(alpha)) continue;
        for (let j = Math.floor(ends[piece] + end); j < ends[piece + 1] + end; j++) {
          through[i * PADDED + j] += sign * (Math.min(upTo[j + 1], high) - Math.max(upTo[j], low));
        }
      }
    }
    return through;
  }

  return (axis, set) => {
    const inX = throughSides(axis), inY = throughSides(Math.PI / 2 - axis);
    for (let y = 0; y < PADDED - 1; y++) {
      for (let x = 0; x < PADDED - 1; x++) {
        const flux = inX[(x + 1) * PADDED + y] - inX[x * PADDED + y] + inY[(y + 1) * PADDED + x] - inY[y * PADDED + x];
        set(x + 1 - NX, y + 1 - NX, flux);
      }
    }
  };
}

// As Model.respond: gives (p, spread) → the response's mean over that range of p.
function meanResponse(response, perUnit = 512, top = 8) {
  const areas = new Float64Array(top * perUnit + 1);
  for (let index = 0; index < top * perUnit; index++) areas[index + 1] = areas[index] + response((index + 0.5) / perUnit) / perUnit;
  const area = (p) => {
    const place = p * perUnit, index = Math.max(Math.floor(place), 0);
    return areas[index] + (place - index) * (areas[index + 1] - areas[index]);
  };
  return (p, spread) => {
    const half = Math.max(spread / 2, 1e-6);
    return p + half < top ? (area(p + half) - area(p - half)) / (2 * half) : response(Math.max(p, 0));
  };
}

// S on the face between two cells, from their V/P* and the sum of their changes over two headings.
function faceShare(here, there, turned, respond) {
  const along = Math.abs(there - here), across = 0.25 * Math.abs(turned), change = along > across ? along : across;
  if (respond) return Math.min(Math.max(respond(0.5 * (here + there), change), 0), 1);
  const twiceAbove = here + there - 2;
  return twiceAbove <= -change ? 0 : twiceAbove >= change ? 1 : 0.5 + (0.5 * twiceAbove) / change;
}

// The density on the face that swimmers leave by, by Koren's limiter.
function onFace(before, here, after) {
  const behind = here - before, ahead = after - here, slope = behind * (1 / 6) + ahead * (1 / 3);
  if (behind * ahead <= 0) return here;
  const gentler = behind * behind < ahead * ahead ? behind : ahead;
  return here + (slope * slope < gentler * gentler ? slope : gentler);
}

// As `upwindRow`. `inflows` carries the flux in y from each row to the next.
function musclRow({ state: old, spare: next, inX, inY, inflows, last, row, cosines, sines }, k, y, hop, swim, { carry, corners, lastPivot }) {
  const alongX = swim * cosines[k], alongY = swim * sines[k], isRight = alongX > 0, isUp = alongY > 0;
  const above = y < NX - 1 ? row : 0, rise = above ? alongY : 0;
  const far = isInside(isUp ? y - 1 : y + 2) ? (isUp ? -row : 2 * row) : 0;
  const carried = carry[k], weight = corners[k] / lastPivot, before = k ? -NX : 0;
  let at = y * row + k * NX, here = old[at], previous = 0, inflow = 0;
  if (!y) inflows.fill(0, k * NX, (k + 1) * NX);
  for (let x = 0, slot = k * NX; x < NX; x++, at = (at + 1) | 0, slot = (slot + 1) | 0) {
    const after = x < NX - 1 ? old[(at + 1) | 0] : here, over = old[(at + above) | 0], shareX = inX[at], shareY = inY[at];
    let outflow = hop * (here - after), upflow = hop * (here - over);
    if (shareX && x < NX - 1) outflow += alongX * shareX * (isRight ? onFace(previous, here, after) : onFace(x < NX - 2 ? old[(at + 2) | 0] : 0, after, here));
    if (shareY) {
      const beyond = far ? old[(at + far) | 0] : 0;
      upflow += rise * shareY * (isUp ? onFace(beyond, here, over) : onFace(beyond, over, here));
    }
    const value = here + (inflow - outflow) + (inflows[slot] - upflow) + carried * next[(at + before) | 0];
    next[at] = value;
    last[x] += weight * value;
    inflows[slot] = upflow;
    previous = here;
    here = after;
    inflow = outflow;
  }
}

class Muscl extends Pde {
  static headings = 16;
  static kernel = integratedKernel;
  static fullest = 2;
  static moveRow = musclRow;

  retune(model) {
    // S on each cell's face to the right, and on its face above.
    if (!this.inX) [this.inX, this.inY, this.active] = [0, 0, 0].map(() => new Float64Array(this.state.length));
    this.inflows ??= new Float64Array(this.row);
    this.respond = model.response ? meanResponse(model.response) : null;
    super.retune(model);
  }

  // Calls visit(start, y, left, right) for each row of each heading, with the offsets to its neighbours in heading.
  eachRow(visit) {
    const { headings, row } = this;
    for (let y = 0; y < NX; y++) {
      for (let k = 0; k < headings; k++) visit(y * row + k * NX, y, k < headings - 1 ? NX : NX - row, k ? -NX : row - NX);
    }
  }

  decide() {
    const { state, inX, inY, row, respond, vision: { seen } } = this;
    let switched = 0;
    this.eachRow((start, y, left, right) => {
      let sum = 0;
      for (let at = start, above = y < NX - 1 ? row : 0; at < start + NX; at++) {
        const after = at < start + NX - 1 ? at + 1 : at, over = at + above, turned = seen[at + left] - seen[at + right];
        const shareX = faceShare(seen[at], seen[after], turned + seen[after + left] - seen[after + right], respond);
        const shareY = faceShare(seen[at], seen[over], turned + seen[over + left] - seen[over + right], respond);
        sum += state[at] * (Math.abs(shareX - inX[at]) + Math.abs(shareY - inY[at]));
        inX[at] = shareX;
        inY[at] = shareY;
      }
      switched += sum / 2;
    });
    return switched;
  }

  // As `cell_shares`: the mean over each cell's four faces.
  activity() {
    const { active, inX, inY, row, respond, vision: { seen } } = this;
    this.eachRow((start, y, left, right) => {
      for (let at = start; at < start + NX; at++) {
        const onWall = y && at > start ? 0 : faceShare(seen[at], seen[at], 2 * (seen[at + left] - seen[at + right]), respond);
        active[at] = (inX[at] + inY[at] + (at > start ? inX[at - 1] : onWall) + (y ? inY[at - row] : onWall)) / 4;
      }
    });
    return active;
  }
}

const SCHEMES = { muscl: Muscl, upwind: Upwind };
