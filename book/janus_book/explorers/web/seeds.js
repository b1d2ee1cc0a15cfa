// numpy's default_rng(seed).random, so that a seed gives the same start here as in janus_lib.

// numpy's SeedSequence, for a seed below 2⁵³: eight well-mixed 32-bit words.
function seedWords(seed) {
  const hasher = (constant, factor) => (word) => {
    const hashed = Math.imul(word ^ constant, (constant = Math.imul(constant, factor)));
    return hashed ^ (hashed >>> 16);
  };
  const hash = hasher(0x43b0d7e5, 0x931e8875), pool = [seed % 2 ** 32, Math.floor(seed / 2 ** 32), 0, 0].map(hash);
  for (let from = 0; from < 4; from++) {
    for (let to = 0; to < 4; to++) {
      if (to === from) continue;
      const mixed = Math.imul(0xca01f9dd, pool[to]) - Math.imul(0x4973f715, hash(pool[from]));
      pool[to] = mixed ^ (mixed >>> 16);
    }
  }
  return [...pool, ...pool].map(hasher(0x8b51f9dd, 0x58f38ded)).map((word) => word >>> 0);
}

// O'Neill's PCG64.
function uniformStream(seed) {
  const words = seedWords(seed).map(BigInt), wrapped = (bits, value) => BigInt.asUintN(bits, value);
  const wide = (i) => (words[i + 1] << 96n) | (words[i] << 64n) | (words[i + 3] << 32n) | words[i + 2];
  const increment = wrapped(128, (wide(4) << 1n) | 1n);
  const stepped = (value) => wrapped(128, value * 0x2360ed051fc65da44385df649fccf645n + increment);
  let state = stepped(stepped(0n) + wide(0));
  return () => {
    state = stepped(state);
    const folded = wrapped(64, (state >> 64n) ^ state), turn = state >> 122n;
    return Number(wrapped(64, (folded >> turn) | (folded << (64n - turn))) >> 11n) / 2 ** 53;
  };
}

// Marsaglia's xorshift128, for the swarm's noise: big integers would be too slow for that.
function quickStream(seed) {
  let [a, b, c, d] = seedWords(seed);
  return () => {
    const shifted = a ^ (a << 11);
    [a, b, c] = [b, c, d];
    d ^= (d >>> 19) ^ shifted ^ (shifted >>> 8);
    return (d >>> 0) / 2 ** 32;
  };
}
