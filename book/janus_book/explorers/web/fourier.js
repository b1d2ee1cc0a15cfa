// A two-dimensional FFT of a zero-padded square. Complex arrays are { re, im }, in rows.

class Fourier {
  // `size` is twice a power of four, as 128 is.
  constructor(size) {
    const bits = Math.log2(size), turn = (2 * Math.PI) / size;
    const reversed = (row) => parseInt([...row.toString(2).padStart(bits, "0")].reverse().join(""), 2);
    this.size = size;
    this.order = Int32Array.from({ length: size }, (_, row) => reversed(row));
    this.cos = Float64Array.from({ length: size }, (_, k) => Math.cos(k * turn));
    this.sin = Float64Array.from({ length: size }, (_, k) => Math.sin(k * turn));
    this.work = this.zeros();
  }

  zeros() {
    return { re: new Float64Array(this.size ** 2), im: new Float64Array(this.size ** 2) };
  }

  // Σ weight z exp(+2πi (jk + lm)/size), transposed, and only for its first `kept` columns.
  transform({ re, im }, weight, kept, out) {
    const { size, order, work } = this;
    for (let row = 0; row < size; row += 2) {
      const a = order[row] * size, b = order[row + 1] * size, to = row * size;
      for (let x = 0; x < size; x++) {
        const ar = weight[a + x] * re[a + x], ai = weight[a + x] * im[a + x];
        const br = weight[b + x] * re[b + x], bi = weight[b + x] * im[b + x];
        work.re[to + x] = ar + br; work.re[to + size + x] = ar - br;
        work.im[to + x] = ai + bi; work.im[to + size + x] = ai - bi;
      }
    }
    this.finish(work.re, work.im, size);
    for (let x = 0; x < kept; x++) {
      for (let row = 0; row < size; row += 2) {
        const a = x * size + order[row], b = x * size + order[row + 1], to = row * kept + x;
        out.re[to] = work.re[a] + work.re[b]; out.re[to + kept] = work.re[a] - work.re[b];
        out.im[to] = work.im[a] + work.im[b]; out.im[to + kept] = work.im[a] - work.im[b];
      }
    }
    this.finish(out.re, out.im, kept);
  }

  // The radix-4 passes down every column, after one radix-2 pass over bit-reversed rows.
  finish(re, im, width) {
    const { size, cos, sin } = this;
    for (let span = 2; span < size; span *= 4) {
      const groups = size / (4 * span), gap = span * width;
      for (let butterfly = 0; butterfly < size / 4; butterfly++) {
        const j = butterfly % span, power = j * groups, first = (4 * (butterfly - j) + j) * width;
        const c1 = cos[power], c2 = cos[2 * power], c3 = cos[3 * power];
        const s1 = sin[power], s2 = sin[2 * power], s3 = sin[3 * power];
        for (let a = first; a < first + width; a++) {
          const b = a + gap, c = b + gap, d = c + gap;
          const br = re[b] * c2 - im[b] * s2, bi = re[b] * s2 + im[b] * c2;
          const cr = re[c] * c1 - im[c] * s1, ci = re[c] * s1 + im[c] * c1;
          const dr = re[d] * c3 - im[d] * s3, di = re[d] * s3 + im[d] * c3;
          const pr = re[a] + br, pi = im[a] + bi, qr = re[a] - br, qi = im[a] - bi;
          re[a] = pr + (cr + dr); im[a] = pi + (ci + di);
          re[b] = qr - (ci - di); im[b] = qi + (cr - dr);
          re[c] = pr - (cr + dr); im[c] = pi - (ci + di);
          re[d] = qr + (ci - di); im[d] = qi - (cr - dr);
        }
      }
    }
  }
}
