// The word links of a pair. `sides` holds the word elements of its source and of its target.

// Pointing at a word lights the words that it is linked to.
function lightLinks(article, sides, links) {
  const linked = links.map(([i, j]) => [sides[0][i], sides[1][j]]);
  const light = (pointed) => {
    const lit = new Set(linked.filter((words) => words.includes(pointed)).flat());
    for (const word of sides.flat()) word.classList.toggle("lit", lit.has(word));
  };
  article.addEventListener("mouseover", (event) => light(event.target.closest(".word")));
  article.addEventListener("mouseleave", () => light(null));
}

// Two columns of words with a line for each link. They run from the top down, so that a sentence of
// any length and any direction of writing fits the width of the page.
function linkDiagram(sides, links) {
  const [src, tgt] = sides.map((words, side) => {
    const cells = words.map((word) => element("div", {}, element("bdi", {}, word.textContent)));
    return element("div", { lang: data.sides[side].lang }, ...cells);
  });
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  const middle = (side, word) => `${(100 * (word + 0.5)) / sides[side].length}%`;
  for (const [i, j] of links) {
    const line = svg.appendChild(document.createElementNS(svg.namespaceURI, "line"));
    const ends = { x1: "4%", y1: middle(0, i), x2: "96%", y2: middle(1, j) };
    for (const [name, value] of Object.entries(ends)) line.setAttribute(name, value);
  }
  return element("div", { className: "diagram" }, src, element("div", {}, svg), tgt);
}
