// Sphinx's search drops the digits in "Figure 5". A heading that is the whole query comes first.
document.addEventListener("DOMContentLoaded", () => {
  if (typeof Scorer === "undefined") return;
  const query = new URLSearchParams(location.search).get("q")?.trim().toLowerCase();
  Scorer.score = ([, title, , , score]) => score + 100 * (title.split(" > ").at(-1).toLowerCase() === query);
});
