// The radial profile of a 64² density about its group's centre, and the ring in it.

const RAYS = 64, SHELLS = 125;

function bilinear(field, x, y) {
  const clamp = (place) => Math.min(Math.max(place - 0.5, 0), NX - 1.000001);
  const [column, row] = [clamp(x), clamp(y)], [i, j] = [Math.floor(column), Math.floor(row)];
  const along = (start) => field[start] + (column - i) * (field[start + 1] - field[start]);
  return along(j * NX + i) + (row - j) * (along((j + 1) * NX + i) - along(j * NX + i));
}

// The centre, in cells, of the mass within twice its mean distance; and that mass's share.
function groupOf(field) {
  let x = NX / 2, y = NX / 2, reach = Infinity, share = 1;
  const total = field.reduce((sum, value) => sum + value);
  for (let round = 0; round < 12; round++) {
    let mass = 0, sumX = 0, sumY = 0, distance = 0;
    for (let cell = 0; cell < CELLS; cell++) {
      const dx = (cell % NX) + 0.5 - x, dy = Math.floor(cell / NX) + 0.5 - y, away = Math.sqrt(dx * dx + dy * dy);
      if (away > reach) continue;
      mass += field[cell]; sumX += field[cell] * dx; sumY += field[cell] * dy; distance += field[cell] * away;
    }
    [x, y, reach, share] = [x + sumX / mass, y + sumY / mass, (2 * distance) / mass, mass / total];
  }
  return { x, y, share };
}

// `ring` is null unless one group has a rim that goes round. Lengths are in µm.
function measureRing(field, side) {
  const group = groupOf(field), spacing = NX / 2 / SHELLS;
  const [profile, counts] = [0, 0].map(() => new Float64Array(SHELLS + 1));
  const rays = Array.from({ length: RAYS }, (_, ray) => {
    const dx = spacing * Math.cos((2 * Math.PI * ray) / RAYS), dy = spacing * Math.sin((2 * Math.PI * ray) / RAYS);
    const values = new Float64Array(SHELLS + 1);
    for (let shell = 0; shell <= SHELLS; shell++) {
      const x = group.x + shell * dx, y = group.y + shell * dy;
      if (Math.min(x, y) < 0 || Math.max(x, y) > NX) break;
      profile[shell] += values[shell] = bilinear(field, x, y);
      counts[shell]++;
    }
    return values;
  });
  counts.forEach((count, shell) => { profile[shell] /= count || 1; });
  const peak = Math.max(...profile), top = profile.indexOf(peak);
  const lowestCrest = Math.min(...rays.map((values) => values.subarray(0.65 * top, 1.4 * top + 1).reduce((a, b) => Math.max(a, b))));
  const middle = profile.subarray(0, Math.max(Math.round(0.4 * top), 1) + 1);
  const inner = middle.reduce((sum, value, shell) => sum + value * shell, 0) / ((middle.length * (middle.length - 1)) / 2);
  const isLow = (value) => value < (inner + peak) / 2;
  const before = profile.subarray(0, top).findLastIndex(isLow), after = profile.subarray(top).findIndex(isLow);
  const isRing = peak >= 1.2 * inner && before >= 0 && after >= 0 && lowestCrest >= inner
    && lowestCrest >= 0.45 * peak && group.share > 0.4 && peak > 2 * profile.at(-1);
  if (!isRing) return { profile, ring: null };
  const unit = side / 2 / SHELLS, [inward, outward] = [profile[top - 1], profile[top + 1]];
  const radius = (top + (inward - outward) / (2 * (inward - 2 * peak + outward))) * unit;
  return { profile, ring: { radius, width: (top + after - before - 1) * unit, contrast: peak / inner } };
}
