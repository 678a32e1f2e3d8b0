// A pair of documents, opened to its two texts side by side.
if (byId("reader")) {
  const SIDES = ["src", "tgt"];
  const reader = byId("reader");

  // The characters of a text, and where each of its sentences starts. One more start ends the last.
  function sentencesOf(text) {
    const characters = [...text];
    const breaks = characters.flatMap((character, k) => (character === "\n" ? [k + 1] : []));
    return { characters, starts: [0, ...breaks, characters.length + 1] };
  }

  // The longest run of pairs that follow each other in both texts. Only these can share a row.
  function inOrder(steps) {
    const chains = [];
    const longest = (some) => some.reduce((a, b) => (b.length > a.length ? b : a), []);
    for (const step of steps) {
      const before = chains.filter((chain) => chain.at(-1).end.every((end, side) => end <= step.first[side]));
      chains.push([...longest(before), step]);
    }
    return longest(chains);
  }

  function open(documents) {
    const texts = SIDES.map((name) => sentencesOf(documents[name].text));
    const sentenceAt = (side, offset) => texts[side].starts.findLastIndex((start) => start <= offset);
    const steps = documents.path.toSorted((a, b) => a.src_start - b.src_start).map((step, k) => ({
      ...step,
      number: k + 1,
      first: SIDES.map((name, side) => sentenceAt(side, step[`${name}_start`])),
      end: SIDES.map((name, side) => sentenceAt(side, step[`${name}_end`] - 1) + 1),
    }));
    const layers = SIDES.map((name) => [
      steps.map((step) => ({ start: step[`${name}_start`], end: step[`${name}_end`], wrap: (children) => paired(step, children) })),
      numberPairs(documents[name].unmatched).map(([start, end]) => ({ start, end, wrap: (children) => element("u", {}, ...children) })),
    ]);

    // A row holds the sentences from those of the row before up to `ends`.
    let firsts = [0, 0];
    function addRow(ends, step) {
      const cells = texts.map(({ characters, starts }, side) => {
        return passage(side, ...layered(characters, starts[firsts[side]], starts[ends[side]] - 1, layers[side]));
      });
      const origin = step ? [element("p", { className: "origin" }, ...scores(step))] : [];
      if (cells.some((cell) => cell.textContent)) byId("rows").append(element("article", {}, ...origin, ...cells));
      firsts = ends;
    }

    byId("rows").replaceChildren();
    for (const step of inOrder(steps)) {
      addRow(step.first);
      addRow(step.end, step);
    }
    addRow(texts.map(({ starts }) => starts.length - 1));
    byId("names").replaceChildren(...SIDES.map((name) => {
      const share = `${Math.round(100 * documents[`${name}_share`])}% mined`;
      const part = documents[name].is_whole ? "" : "; only a part of this long document is shown";
      return element("p", {}, element("bdi", {}, documents[`${name}_doc`]), element("small", {}, share + part));
    }));
    reader.showModal();
    byId("rows").scrollTop = 0;
  }

  function paired(step, children) {
    const title = `${step.kind}, confidence ${step.confidence}, closeness ${step.closeness}`;
    const span = element("span", { className: `paired ${step.kind}`, title }, ...children);
    span.dataset.pair = step.number;
    return span;
  }

  // Light both sides of the pair that is pointed at, and return the other side.
  function light(pointed) {
    const own = pointed.closest(".paired");
    for (const span of reader.querySelectorAll(".paired")) span.classList.toggle("lit", span.dataset.pair === own?.dataset.pair);
    return [...reader.querySelectorAll(".lit")].find((span) => span !== own);
  }

  reader.addEventListener("mouseover", (event) => light(event.target));
  reader.addEventListener("click", (event) => {
    if (event.target === reader) reader.close(); // on the backdrop
    else light(event.target)?.scrollIntoView({ block: "nearest", behavior: "smooth" });
  });
  document.querySelectorAll("#documents li button").forEach((button, k) => {
    button.addEventListener("click", () => open(data.documents[k]));
  });
}
