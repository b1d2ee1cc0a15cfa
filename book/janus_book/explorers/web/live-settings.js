// The live explorer's settings, as an address and as a call to janus_lib.
// `sliders` holds each parameter's values, with their labels and how Python writes them.

const STARTS = { random: "random", uniform: "even", ring: "ring" }, LARGEST_SEED = 2 ** 32 - 1;
const ANGLES = ["alpha", "misalignment"];

const wholeSeed = (number) => (Number.isNaN(number) ? 0 : Math.min(Math.max(Math.round(number), 0), LARGEST_SEED));

// Anything may be in an address: a number goes to its slider's nearest value, and the rest is dropped.
function readSettings(address, sliders) {
  const given = new URLSearchParams(address.replace(/^#/, ""));
  const start = Object.hasOwn(STARTS, given.get("start")) ? given.get("start") : "random";
  const settings = { start, seed: wholeSeed(parseFloat(given.get("seed"))) };
  for (const [name, { values, start: usual }] of Object.entries(sliders)) {
    const text = given.get(name) ?? "", number = parseFloat(text) * (text.endsWith("deg") ? Math.PI / 180 : 1);
    const wanted = Math.min(Math.max(number, values[0]), values.at(-1));
    const gaps = values.map((value) => (value === wanted ? 0 : Math.abs(value - wanted))); // a range may be infinite
    settings[name] = Number.isNaN(number) ? usual : gaps.indexOf(Math.min(...gaps));
  }
  return settings;
}

function writeSettings(settings, sliders) {
  const words = Object.entries(sliders).map(([name, { values }]) => {
    const value = values[settings[name]];
    return `${name}=${ANGLES.includes(name) ? `${+((value * 180) / Math.PI).toFixed(1)}deg` : +value.toPrecision(3)}`;
  });
  return `#${words.join("&")}&start=${settings.start}&seed=${settings.seed}`;
}

function pythonCall(settings, { sliders, n, dt }) {
  const model = Object.entries(sliders).map(([name, { code }]) => `    ${name}=${code[settings[name]]},\n`);
  const seed = `seed=${settings.seed}`, ring = "initial=jl.solve_radial()";
  const pde = { random: seed, uniform: 'initial="uniform"', ring }[settings.start];
  return `import numpy as np\nimport janus_lib as jl\n\nmodel = jl.Model(\n${model.join("")})\n` +
    `pde = jl.solve_pde(model, nx=64, ntheta=30, ${pde})\n` +
    `agents = jl.simulate_agents(model, n=${n}, dt=${dt}, ${seed}${settings.start === "ring" ? `, ${ring}` : ""})\n`;
}
