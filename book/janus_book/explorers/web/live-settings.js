// The live explorer's settings, as an address and as a call to janus_lib.
// `sliders` holds each parameter's values, with their labels and how Python writes them.

const STARTS = { random: "random", uniform: "even", ring: "ring" }, LARGEST_SEED = 2 ** 32 - 1;
const ANGLES = ["alpha", "misalignment"];

const wholeSeed = (number) => (Number.isNaN(number) ? 0 : Math.min(Math.max(Math.round(number), 0), LARGEST_SEED));

// As janus_lib's parse_angle, whose pattern this is. NaN if the text is no angle.
function readAngle(text, pattern) {
  const parts = new RegExp(`^(?:${pattern})$`).exec(text.toLowerCase())?.groups;
  if (!parts || Number(parts.over) === 0) return NaN;
  const { sign, plain, degrees, times = 1, over = 1 } = parts;
  return (sign === "-" ? -1 : 1) * (plain ? plain * (degrees ? Math.PI / 180 : 1) : (times * Math.PI) / over);
}

const readNumber = (text) => Number(text.replace(/^([+-]?)inf(inity)?$/i, "$1Infinity") || NaN);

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

function readStart(text) {
  const start = Object.keys(STARTS).find((name) => [name, STARTS[name]].includes(text));
  return [start ?? "random", STARTS[start ?? "random"], !start && `is not one of ${Object.values(STARTS).join(", ")}`];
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

// Anything may be in an address. `notes` names whatever is not used as it was written.
function readSettings(address, { sliders, anglePattern, model }) {
  const settings = { start: "random", seed: 0 }, readers = new Map([["start", readStart], ["seed", readSeed]]);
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
  for (const [name, text] of new URLSearchParams(address.replace(/^#/, "").replaceAll("+", "%2B"))) {
    if (!readers.has(name)) notes.push(`“${name}” is not a setting. The settings are ${[...readers.keys()].join(", ")}.`);
    else if (seen.has(name)) notes.push(`“${name}=${text}” is not used, since ${name} is already set.`);
    else {
      const [setting, shown, fault] = readers.get(name)(text.trim());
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
  return `#${words.join("&")}&start=${settings.start}&seed=${settings.seed}`;
}

function pythonCurve(kind, curve) {
  if (!Array.isArray(curve)) return `"${curve}"`;
  const { variable, knots } = CURVES[kind], lines = [variable, `[${knots.join(", ")}]`, `[${curve.join(", ")}]`];
  return `lambda ${variable}: np.interp(\n${lines.map((line) => `        ${line},\n`).join("")}    )`;
}

function pythonCall(settings, { sliders, n, dt }) {
  const model = Object.entries(sliders).map(([name, { code }]) => `    ${name}=${code[settings[name]]},\n`);
  model.push(...ownCurves(settings).map((kind) => `    ${kind}=${pythonCurve(kind, settings[kind])},\n`));
  const seed = `seed=${settings.seed}`, ring = "initial=jl.solve_radial()";
  const pde = { random: seed, uniform: 'initial="uniform"', ring }[settings.start];
  return `import numpy as np\nimport janus_lib as jl\n\nmodel = jl.Model(\n${model.join("")})\n` +
    `pde = jl.solve_pde(model, nx=64, ntheta=30, ${pde})\n` +
    `agents = jl.simulate_agents(model, n=${n}, dt=${dt}, ${seed}${settings.start === "ring" ? `, ${ring}` : ""})\n`;
}
