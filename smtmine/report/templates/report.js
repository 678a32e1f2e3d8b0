"use strict";

const numberPairs = (text) => text.split(" ").filter(Boolean).map((item) => item.split("-").map(Number));
const folded = (text) => text.normalize("NFKD").replace(/\p{Mn}/gu, "").toLowerCase();

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

// Put each token of a passage into a span of its own. Offsets count code points.
function splitWords(passage) {
  const characters = Array.from(passage.textContent);
  let position = 0;
  const upTo = (end) => characters.slice(position, (position = Math.max(position, end))).join("");
  passage.replaceChildren();
  const words = numberPairs(passage.dataset.words).map(([start, end]) => {
    passage.append(upTo(start), element("span", upTo(end)));
    return passage.lastChild;
  });
  passage.append(upTo(characters.length));
  return words;
}

// Two rows of words with a line for each link. Both rows run left to right, in reading order.
function drawLinks(details, passages, sides, links) {
  const rows = sides.map((words, side) => {
    const row = element("p", ...words.map((word) => element("bdi", word.textContent)));
    row.lang = passages[side].parentElement.lang;
    return row;
  });
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  const sheet = element("div", rows[0], svg, rows[1]);
  details.append(element("div", sheet));
  details.lastChild.className = "diagram";
  const page = sheet.getBoundingClientRect();
  const middle = (word) => {
    const box = word.getBoundingClientRect();
    return `${(100 * (box.left + box.width / 2 - page.left)) / page.width}%`;
  };
  const ends = links.map(([i, j]) => [middle(rows[0].children[i]), middle(rows[1].children[j])]);
  for (const [x1, x2] of ends) {
    const line = svg.appendChild(document.createElementNS(svg.namespaceURI, "line"));
    for (const [name, value] of Object.entries({ x1, x2, y1: "4%", y2: "96%" })) line.setAttribute(name, value);
  }
}

function enliven(article) {
  const passages = [...article.querySelectorAll("[data-words]")];
  const sides = passages.map(splitWords);
  const links = numberPairs(article.dataset.links).filter(([i, j]) => sides[0][i] && sides[1][j]);
  const light = (pointed) => {
    const linked = links.map(([i, j]) => [sides[0][i], sides[1][j]]);
    const lit = new Set(linked.filter((words) => words.includes(pointed)).flat());
    for (const word of sides.flat()) word.classList.toggle("lit", lit.has(word));
  };
  article.addEventListener("mouseover", (event) => light(event.target));
  article.addEventListener("mouseleave", () => light(null));
  const details = article.querySelector("details");
  details.addEventListener("toggle", () => drawLinks(details, passages, sides, links), { once: true });
}

const articles = [...document.querySelectorAll("article")];
const texts = articles.map((article) => folded([...article.querySelectorAll("p")].map((p) => p.textContent).join(" ")));
articles.forEach(enliven);
document.querySelector("article details")?.toggleAttribute("open");

document.getElementById("search")?.addEventListener("input", (event) => {
  const terms = folded(event.target.value).split(/\s+/);
  articles.forEach((article, k) => (article.hidden = !terms.every((term) => texts[k].includes(term))));
  document.getElementById("shown").value = articles.filter((article) => !article.hidden).length;
});
