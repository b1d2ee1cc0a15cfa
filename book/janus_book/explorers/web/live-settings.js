// The live explorer's settings, as an address and as a call to janus_lib.
// `sliders` holds each parameter's values, with their labels and how Python writes them.

const STARTS = { disc: "disc", random: "random", uniform: "even", ring: "ring", formed: "formed" }, LARGEST_SEED = Number.MAX_SAFE_INTEGER;
const SCHEME_NAMES = { muscl: "second order", upwind: "the paper's" };
const ANGLES = ["alpha", "misalignment"];

const wholeSeed = (number) => (Number.isNaN(number) ? 0 : Math.min(Math.max(Math.round(number), 0), LARGEST_SEED));

// As janus_lib's parse_angle, whose pattern this is. NaN if the text is no angle.
function readAngle(text, pattern) {
  const parts = new RegExp(`^(?:${pattern})$`).exec(text.toLowerCase())?.groups;
  if (!parts || Number(parts.over) === 0) return NaN;
  const { sign, plain, degrees, times = 1, over = 1 } = parts;
  return (sign === "-" ? -1 : 1) * (plain ? plain * (degrees ? Math.PI / 180 : 1) : (times * Math.PI) / over);
}

const readNumber = (text) => Number(text.replace(/^([+-]?)(inf|infinity|no[ +_-]?limit)$/i, "$1Infinity") || NaN);

// Each of these gives a setting, how it is shown, and what kept it from being the one asked for.
function readSlider(number, { values, labels, start }) {
  if (Number.isNaN(number)) return [start, labels[start], "cannot be read"];
  const wanted = Math.min(Math.max(number, values[0]), values.at(-1));
  const gaps = values.map((value) => (value === wanted ? 0 : Math.abs(value - wanted))); // a range may be infinite
  const index = gaps.indexOf(Math.min(...gaps)), isRounded = (gap) => gap <= 0.005 * Math.abs(values[index]);
  if (wanted !== number && !isRounded(Math.abs(wanted - number))) return [index, labels[index], `is outside ${labels[0]} to ${labels.at(-1)}`];
  return [index, labels[index], !isRounded(gaps[index]) && "is between the slider's steps"];
}

function readSeed(text) {
  const seed = wholeSeed(readNumber(text));
  return [seed, seed, seed !== readNumber(text) && `is not a whole number from 0 to ${LARGEST_SEED}`];
}

function readChoice(text, names, usual) {
  const choice = Object.keys(names).find((name) => [name, names[name]].includes(text));
  return [choice ?? usual, names[choice ?? usual], !choice && `is not one of ${Object.values(names).join(", ")}`];
}

function readCurve(kind, text, r0) {
  const { knots, families } = CURVES[kind], refused = (fault) => [null, "the paper's", fault];
  if (text === "paper") return refused(false);
  const curve = text.includes(",") ? text.split(",").map((height) => readNumber(height.trim())) : text;
  if (Array.isArray(curve)) {
    if (curve.length !== knots.length || !curve.every((height) => height >= 0 && height <= 1)) return refused(`is not ${knots.length} heights from 0 to 1`);
  } else if (!curve || !curveFunction(kind, curve)) {
    return refused(`is not ${knots.length} heights, or one of ${families.map(({ hint }) => hint).join(", ")}`);
  }
  return kind === "weight" && isBlind(curve, r0) ? refused(`is zero everywhere within ${r0} µm`) : [curve];
}

// The settings in a page's address: after the #, or in a query that names one. Mail may have encoded them whole.
function linkedSettings({ search, hash }, { sliders }) {
  const known = [...Object.keys({ ...sliders, ...CURVES }), "start", "seed", "scheme"];
  const [query, fragment] = [search, hash].map((part) => part.slice(1).replace(/%(25)*(3D|26|25(?=[\da-f]{2}))/gi, (_, __, code) => decodeURIComponent(`%${code}`)));
  const isOurs = query.split("&").some((pair) => known.includes(pair.split("=")[0]));
  return [fragment.includes("=") && fragment, isOurs && query].filter(Boolean).join("&");
}

// Anything may be in an address. `notes` names whatever is not used as it was written.
// One that names no scheme gets the paper's, which is all that the page had when such links were made.
function readSettings(address, { sliders, anglePattern, model }) {
  const settings = { start: "random", seed: 0, scheme: "upwind" };
  const readers = new Map([
    ["start", (text) => readChoice(text, STARTS, "random")], ["seed", readSeed], ["scheme", (text) => readChoice(text, SCHEME_NAMES, "upwind")],
  ]);
  for (const [name, slider] of Object.entries(sliders)) {
    settings[name] = slider.start;
    readers.set(name, (text) => readSlider(ANGLES.includes(name) ? readAngle(text, anglePattern) : readNumber(text), slider));
  }
  for (const kind in CURVES) {
    settings[kind] = null;
    readers.set(kind, (text) => readCurve(kind, text, model.r0));
  }
  const notes = [], seen = new Set();
  // In a query a plus would stand for a space.
  for (const [name, text] of new URLSearchParams(address.replaceAll("+", "%2B"))) {
    if (!readers.has(name)) notes.push(`“${name}” is not a setting. The settings are ${[...readers.keys()].join(", ")}.`);
    else if (seen.has(name)) notes.push(`“${name}=${text}” is not used, since ${name} is already set.`);
    else {
      const [setting, shown, fault] = readers.get(name)(text.trim().replaceAll("−", "-"));
      settings[name] = setting;
      if (fault) notes.push(`“${name}=${text}” ${fault}, so ${shown} is used.`);
    }
    seen.add(name);
  }
  return { settings, notes };
}

const ownCurves = (settings) => Object.keys(CURVES).filter((kind) => settings[kind]);

function writeSettings(settings, sliders) {
  const words = Object.entries(sliders).map(([name, { values }]) => {
    const value = values[settings[name]];
    return `${name}=${ANGLES.includes(name) ? `${+((value * 180) / Math.PI).toFixed(1)}deg` : +value.toPrecision(3)}`;
  });
  words.push(...ownCurves(settings).map((kind) => `${kind}=${settings[kind]}`));
  return `${words.join("&")}&scheme=${settings.scheme}&start=${settings.start}&seed=${settings.seed}`;
}

function pythonCurve(kind, curve) {
  if (!Array.isArray(curve)) return `"${curve}"`;
  const { variable, knots } = CURVES[kind], lines = [variable, `[${knots.join(", ")}]`, `[${curve.join(", ")}]`];
  return `lambda ${variable}: np.interp(\n${lines.map((line) => `        ${line},\n`).join("")}    )`;
}

function pythonCall(settings, { sliders, n, dt, headings }) {
  const model = Object.entries(sliders).map(([name, { code }]) => `    ${name}=${code[settings[name]]},\n`);
  model.push(...ownCurves(settings).map((kind) => `    ${kind}=${pythonCurve(kind, settings[kind])},\n`));
  const { scheme, start } = settings, seed = `seed=${settings.seed}`;
  const grid = `nx=64, ntheta=${headings[scheme]}, scheme="${scheme}"`, swarm = `n=${n}, dt=${dt}, ${seed}`;
  const first = { ring: "jl.solve_radial()", formed: `jl.solve_pde(${grid}, ${seed})` }[start];
  const initial = first ? "initial=start" : `initial="${start}"`, isScattered = ["random", "uniform"].includes(start);
  return `import matplotlib.pyplot as plt
import numpy as np

import janus_lib as jl
from janus_lib import plots

model = jl.Model(
${model.join("")})
${first ? `start = ${first}\n` : ""}pde = jl.solve_pde(model, ${grid}, ${start === "random" ? seed : initial})
agents = jl.simulate_agents(model, ${swarm}${isScattered ? "" : `, ${initial}`})

_, axes = plt.subplots()
for name, run in (("PDE", pde), ("Particles", agents)):
    print(f"{name}: {jl.annulus(run)}")
    plots.plot(run, ax=axes, label=name)
plt.show()
`;
}
