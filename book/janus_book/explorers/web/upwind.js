// The paper's scheme on its 64² × 30 grid: a cell is active or not, and its swimmers leave at its own density.

// Moves one row of one heading in space, and eliminates forwards. Nothing crosses a wall.
function upwindRow({ state: old, spare: next, active, last, row, cosines, sines }, k, y, hop, swim, { carry, corners, lastPivot }) {
  const dx = cosines[k] > 0 ? 1 : -1, dy = sines[k] > 0 ? 1 : -1;
  const alongX = swim * Math.abs(cosines[k]), alongY = swim * Math.abs(sines[k]), first = dx > 0 ? 0 : NX - 1;
  const behind = isInside(y - dy) ? -dy * row : 0, ahead = isInside(y + dy) ? dy * row : 0;
  const enters = behind ? alongY : 0, leaves = ahead ? alongY : 0, stays = 1 - 2 * hop;
  const carried = carry[k], weight = corners[k] / lastPivot, before = k ? -NX : 0;
  let at = y * row + k * NX + first, here = old[at], inflow = 0;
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

class Upwind extends Pde {
  static headings = 30;
  static kernel = sampledKernel;
  static fullest = 1; // a face's density over its cell's, at most
  static moveRow = upwindRow;

  // Returns the sum of `state`, weighted by how far each cell's share of the speed changed.
  decide() {
    const { state, vision: { seen }, model: { response } } = this, active = (this.active ??= new Float32Array(state.length));
    let switched = 0;
    for (let at = 0; at < state.length; at++) {
      const share = response ? response(Math.max(seen[at], 0)) : seen[at] > 1 ? 1 : 0; // rounding can leave it just below zero
      if (share !== active[at]) { switched += state[at] * Math.abs(share - active[at]); active[at] = share; }
    }
    return switched;
  }

  activity() {
    return this.active;
  }
}
