// The rule's two curves: a neighbour's weight at d µm, and the share of v0 at p = P/P*.
// A curve is null for the paper's, a name as in janus_lib, or its heights at the `knots`.

const NEAR = 10; // µm: a weight's scale drops out, so a power of d is drawn as 1 here

// In a family's `name`, # stands for a number. `allows` and `make` take those numbers.
const CURVES = {
  weight: {
    variable: "d", knots: [0, 10, 20, 30, 45, 60, 80, 100, 125, 150, 200, 250], grain: 5,
    paper: (d) => NEAR / d,
    families: [
      { name: "flat", hint: "flat", allows: () => true, make: () => () => 1 },
      { name: "exp=#", hint: "exp=60 (1 or more)", allows: (length) => length >= 1, make: (length) => (d) => Math.exp(-d / length) },
      { name: "gauss=#", hint: "gauss=60 (1 or more)", allows: (length) => length >= 1, make: (length) => (d) => Math.exp(-((d / length) ** 2)) },
      { name: "power=#", hint: "power=0.5 (0 to 1.5)", allows: (power) => power <= 1.5, make: (power) => (d) => (NEAR / d) ** power },
    ],
  },
  response: {
    variable: "p", knots: [0, 0.25, 0.5, 0.65, 0.8, 0.95, 1.05, 1.2, 1.35, 1.5, 1.75, 2, 2.5, 3], grain: 0.05,
    paper: (p) => +(p > 1),
    families: [
      { name: "hill=#", hint: "hill=8 (above 0)", allows: (power) => power > 0, make: (power) => (p) => 1 / (1 + p ** -power) },
      { name: "band=#..#", hint: "band=1..2 (rising)", allows: (low, high) => low < high, make: (low, high) => (p) => +(p > low && p < high) },
    ],
  },
};

// As np.interp. Knots are multiples of `grain`, so a table finds the stretch without a search.
function joined({ knots, grain }, heights) {
  const last = Math.round(knots.at(-1) / grain);
  const table = Float64Array.from({ length: last + 2 }, (_, index) => {
    const next = knots.findIndex((knot) => knot > index * grain);
    if (next < 0) return heights.at(-1);
    const share = (index * grain - knots[next - 1]) / (knots[next] - knots[next - 1]);
    return heights[next - 1] + share * (heights[next] - heights[next - 1]);
  });
  return (x) => {
    const place = Math.min(x / grain, last), index = place | 0;
    return table[index] + (place - index) * (table[index + 1] - table[index]);
  };
}

// Undefined for a name that no family has.
function curveFunction(kind, curve) {
  if (!curve) return CURVES[kind].paper;
  if (Array.isArray(curve)) return joined(CURVES[kind], curve);
  for (const { name, allows, make } of CURVES[kind].families) {
    const expression = name.replaceAll(".", "\\.").replaceAll("#", "(\\d{1,6}(?:\\.\\d+)?)");
    const numbers = new RegExp(`^${expression}$`).exec(curve)?.slice(1).map(Number);
    if (numbers && allows(...numbers)) return make(...numbers);
  }
}

// ∫ w(d) d dd from 0 to r0, by midpoints in √d, which crowd where a weight is steep.
function moment(weight, r0, count = 4000) {
  let sum = 0;
  for (let index = 0; index < count; index++) {
    const root = (index + 0.5) / count;
    sum += weight(r0 * root * root) * root ** 3;
  }
  return (2 * r0 * r0 * sum) / count;
}

// Such a weight makes P_c zero, and janus_lib refuses it.
const isBlind = (weight, r0) => !(moment(curveFunction("weight", weight), r0) > 0);

// The model as the solvers take it: each curve is a function, or null for the paper's.
// The weight is scaled to give the paper's P_c, so that one threshold serves every rule.
function withFunctions(model) {
  const [shape, response] = ["weight", "response"].map((kind) => (model[kind] ? curveFunction(kind, model[kind]) : null));
  const scale = shape && model.r0 / (2 * Math.PI * moment(shape, model.r0));
  return { ...model, weight: shape && ((d) => scale * shape(d)), response };
}
