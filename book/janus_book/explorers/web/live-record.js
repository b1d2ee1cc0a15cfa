// A table of the measures that the reader records. The browser keeps it, and it downloads as CSV.

const radiusOf = (measured) => (measured?.ring ? +measured.ring.radius.toFixed(1) : "");

// The file's columns.
function recordOf({ frame, theory, settings }, address) {
  const { model } = frame, rounded = (value) => +value.toPrecision(4);
  return {
    alpha_deg: rounded((180 * model.alpha) / Math.PI), threshold_ratio: rounded(model.threshold_ratio),
    pde_radius_um: radiusOf(frame.pde), particles_radius_um: radiusOf(frame.swarm), theory_radius_um: radiusOf(theory),
    pde_contrast: frame.pde.ring ? +frame.pde.ring.contrast.toFixed(2) : "", pde_active_share: +frame.pde.active.toFixed(3),
    persistence_um: rounded(model.speed / model.rotational_diffusion), waited_s: Math.round(frame.calm), scheme: settings.scheme, settings: address,
  };
}

const SHOWN_COLUMNS = {
  threshold_ratio: "P*/Pc", pde_radius_um: "PDE", particles_radius_um: "Particles", theory_radius_um: "Theory",
  alpha_deg: "α, °", persistence_um: "ℓ, µm", waited_s: "Waited, s",
};

function asCsv(records) {
  const cell = (value) => (/[",]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);
  return [Object.keys(records[0]), ...records.map(Object.values)].map((row) => `${row.map((value) => cell(String(value))).join(",")}\r\n`).join("");
}

// Gives a function that adds a record.
function recordTable(parent) {
  const box = add(parent, "div", { className: "jx-records" }), table = add(add(box, "div", { role: "region", tabIndex: 0, ariaLabel: "Your records" }), "table");
  const row = add(box, "div", { className: "jx-row" }), key = `janus records ${location.pathname}`;
  let records = [];
  try { records = JSON.parse(localStorage[key]); } catch { /* there are none, or this browser keeps none */ }

  function show(changed) {
    records = changed;
    try { localStorage[key] = JSON.stringify(records, (_, value) => (typeof value === "number" && !Number.isFinite(value) ? String(value) : value)); } catch { /* they last until the page closes */ }
    box.hidden = !records.length;
    table.replaceChildren();
    add(table, "caption", {}, "Your records. The three radii are in µm; a dash means no ring.");
    const head = add(add(table, "thead"), "tr"), body = add(table, "tbody");
    for (const title of [...Object.values(SHOWN_COLUMNS), "Remove"]) add(head, "th", { scope: "col" }, title);
    records.forEach((record, index) => {
      const line = add(body, "tr");
      for (const name in SHOWN_COLUMNS) add(line, "td", {}, String(record[name]) || "–");
      button(add(line, "td"), "×", () => show(records.filter((each) => each !== record))).ariaLabel = `Remove row ${index + 1}`;
    });
  }

  button(row, "Download as CSV", () => {
    const href = URL.createObjectURL(new Blob([asCsv(records)], { type: "text/csv" }));
    Object.assign(document.createElement("a"), { href, download: "rings.csv" }).click();
  });
  show(records);
  return (record) => show([...records, record]);
}
