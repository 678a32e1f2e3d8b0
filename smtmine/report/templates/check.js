"use strict";
// The same figures as evaluate/precision.py, and the same file as formats/marks.py.
{
  const byId = (id) => document.getElementById(id);
  const rows = [...document.querySelectorAll("#check li")];
  const markOf = (row) => row.querySelector(":checked")?.value ?? "?";
  const percent = (share) => (100 * share).toFixed(1);

  // The bands of confidence, highest first.
  function tally() {
    const bands = new Map();
    for (const row of rows) {
      const low = Number(row.dataset.band);
      if (!bands.has(low)) bands.set(low, { low, pairs: Number(row.dataset.pairs), marked: 0, right: 0 });
      bands.get(low).marked += markOf(row) !== "?";
      bands.get(low).right += markOf(row) === "y";
    }
    return [...bands.values()].sort((a, b) => b.low - a.low);
  }

  // Loosest first.
  function cutsOf(bands) {
    let [pairs, marked, right, squares] = [0, 0, 0, 0];
    return bands.map((band) => {
      pairs += band.pairs;
      marked += band.marked;
      right += (band.pairs * band.right) / band.marked;
      squares += (band.pairs * (band.pairs - band.marked)) / band.marked;
      const [precision, k] = [right / pairs, (1.96 ** 2 * squares) / pairs ** 2];
      const spread = Math.sqrt(k * precision * (1 - precision) + k ** 2 / 4);
      const [low, high] = [-spread, spread].map((end) => Math.max(0, (precision + k / 2 + end) / (1 + k)));
      return { cut: band.low, pairs, marked, precision, low, high };
    }).reverse();
  }

  function advice(cuts) {
    const target = byId("target").value / 100 - 1e-9;
    const [met, safe] = ["precision", "low"].map((name) => cuts.find((cut) => cut[name] >= target));
    if (!met) return "No cut meets the target.";
    const sure = safe ? `The whole interval does from ${safe.cut}.` : "No whole interval does; more marks narrow them.";
    return `smtmine export --min-confidence ${met.cut} meets the target, with ${met.pairs.toLocaleString("en")} pairs. ${sure}`;
  }

  function show() {
    const bands = tally();
    const cuts = bands.every((band) => band.marked) ? cutsOf(bands) : [];
    byId("advice").textContent = cuts.length ? advice(cuts) : `Figures appear once the first ${bands.length} pairs are marked.`;
    byId("cuts").replaceChildren();
    for (const { cut, pairs, marked, precision, low, high } of cuts) {
      const row = byId("cuts").insertRow();
      for (const textContent of [cut, pairs.toLocaleString("en"), marked, percent(precision), `${percent(low)} to ${percent(high)}`]) {
        Object.assign(row.insertCell(), { textContent, className: "n" });
      }
    }
  }

  function save() {
    const cell = (passage) => passage.textContent.replace(/[\u2028\u2029]/g, " ").replace(/^[=+\-@"]/, " $&");
    const lines = rows.map((row) => [markOf(row), ...[...row.querySelectorAll("p")].map(cell), row.dataset.band, row.dataset.pairs]);
    const table = [["mark", "src_text", "tgt_text", "band", "band_pairs"], ...lines];
    const file = new Blob(table.map((cells) => `${cells.join("\t")}\n`), { type: "text/tab-separated-values" });
    Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: "marks.tsv" }).click();
  }

  // Marks outlast a reload, where the browser lets a local file store anything.
  function stored(use) {
    try {
      return use(localStorage, `smtmine-${byId("check").dataset.key}`);
    } catch {
      return null;
    }
  }

  const earlier = stored((storage, key) => storage.getItem(key)) ?? "";
  rows.forEach((row, k) => row.querySelectorAll("input").forEach((input) => (input.checked = input.value === earlier[k])));
  byId("check").addEventListener("input", () => {
    stored((storage, key) => storage.setItem(key, rows.map(markOf).join("")));
    show();
  });
  byId("save").addEventListener("click", save);
  show();
}
