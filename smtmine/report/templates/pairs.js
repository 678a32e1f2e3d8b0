// The list of pairs, with its search and its filters.
if (byId("filters")) {
  const PAGE = 50;
  const ORDERS = {
    examples: (pair) => (pair.example ? 0 : 1),
    random: () => 0,
    surest: (pair) => -pair.confidence,
    doubtful: (pair) => pair.confidence,
    closest: (pair) => -(pair.closeness ?? -1),
    loosest: (pair) => pair.closeness ?? 2,
  };
  const form = byId("filters");
  const pairs = (await unpack("rows")).map(([src, tgt, srcDoc, tgtDoc, kind, confidence, closeness, reason, example]) => {
    return { texts: [src, tgt], docs: [srcDoc, tgtDoc], kind, confidence, closeness, reason, example: data.examples[example] };
  });
  let [found, terms] = [[], []];

  function within(name) {
    const [low, high] = ["from", "to"].map((end) => form.elements[`${name}-${end}`]?.valueAsNumber);
    if (!(low > 0 || high < 1)) return () => true;
    return (pair) => pair[name] !== null && !(pair[name] < low || pair[name] > high);
  }

  function equal(name) {
    const wanted = form.elements[name]?.value;
    return (pair) => !wanted || pair[name] === wanted;
  }

  function filter() {
    const query = form.elements.search.value.trim();
    const holds = (pair) => (term) => (pair.folded ??= folded(pair.texts.join("\n"))).includes(term);
    const matches = (pair) => terms.every(holds(pair)) || pair.docs.includes(query);
    const tests = [equal("kind"), equal("reason"), within("confidence"), within("closeness"), matches];
    const rank = ORDERS[form.elements.order.value];
    terms = termsOf(query);
    found = pairs.filter((pair) => tests.every((test) => test(pair))).sort((a, b) => rank(a) - rank(b));
    const searched = pairs.length < data.total ? `a sample of ${count(pairs.length)}` : `all ${count(pairs.length)}`;
    byId("found").value = `${count(found.length)} of ${searched} pairs`;
    byId("list").replaceChildren();
    byId("list").parentElement.scrollTop = 0;
    showMore();
  }

  function showMore() {
    const shown = byId("list").children.length;
    byId("list").append(...found.slice(shown, shown + PAGE).map(articleOf));
    byId("more-pairs").hidden = shown + PAGE >= found.length;
  }

  function articleOf(pair) {
    const stored = [pair.example?.src, pair.example?.tgt];
    const sizes = stored.map((side) => side?.sentences ?? 1);
    const kind = Math.max(...sizes) > 1 ? `joined sentences, ${sizes.join(" to ")}` : pair.kind;
    const docs = pair.docs.flatMap((doc) => [" · ", element("bdi", {}, doc)]);
    const origin = [...scores(pair), ` · ${kind}`, pair.reason ? ` · ${pair.reason}` : "", ...docs];
    const sides = [[], []];
    const passages = pair.texts.map((text, side) => {
      const wrap = (children) => {
        sides[side].push(element("span", { className: "word" }, ...children));
        return sides[side].at(-1);
      };
      const words = numberPairs(stored[side]?.words ?? "").map(([start, end]) => ({ start, end, wrap }));
      const characters = [...text];
      const nodes = layered(characters, 0, characters.length, [words, hitsIn(text, terms)]);
      const own = element("span", { className: `own ${pair.kind}` }, ...nodes);
      return passage(side, stored[side]?.before ?? "", own, stored[side]?.after ?? "");
    });
    const article = element("article", {}, element("p", { className: "origin" }, ...origin), ...passages);
    if (pair.example) {
      const links = numberPairs(pair.example.links).filter(([i, j]) => sides[0][i] && sides[1][j]);
      const details = article.appendChild(element("details", {}, element("summary", {}, "word links")));
      details.addEventListener("toggle", () => details.append(linkDiagram(sides, links)), { once: true });
      lightLinks(article, sides, links);
    }
    return article;
  }

  for (const name of ["kind", "reason"]) {
    for (const value of [...new Set(pairs.map((pair) => pair[name]))].filter(Boolean).sort()) {
      form.elements[name]?.append(new Option(value, value));
    }
  }
  form.addEventListener("input", filter);
  form.addEventListener("submit", (event) => event.preventDefault());
  byId("more-pairs").addEventListener("click", showMore);
  filter();
}
