// What all parts of the page share. Users' text only ever enters the page as text nodes.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

const count = (number) => number.toLocaleString("en");
const counted = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
const numberPairs = (text) => text.split(" ").filter(Boolean).map((item) => item.split("-").map(Number));

// The rows that page.py has packed under this name.
function unpack(name) {
  const binary = atob(byId(`packed-${name}`).textContent);
  const bytes = new Uint8Array(binary.length).map((_, k) => binary.charCodeAt(k));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// A paragraph in the language and the direction of the source (side 0) or of the target (side 1).
const passage = (side, ...children) => element("p", { className: "passage", ...data.sides[side] }, ...children);

// Turn characters[start:end] into nodes. Each layer is a list of { start, end, wrap }, in which
// `wrap` makes an element from its children. Later layers lie inside earlier ones.
function layered(characters, start, end, [layer, ...inner]) {
  if (start >= end) return [];
  if (!layer) return [characters.slice(start, end).join("")];
  const nodes = [];
  for (const span of layer.toSorted((a, b) => a.start - b.start)) {
    const [from, to] = [Math.max(span.start, start), Math.min(span.end, end)];
    if (from >= to) continue;
    nodes.push(...layered(characters, start, from, inner), span.wrap(layered(characters, from, to, inner)));
    start = to;
  }
  return [...nodes, ...layered(characters, start, end, inner)];
}

// The two numbers of a pair. They are rounded down, so that a pair passes the filter that it shows.
function scores({ confidence, closeness }) {
  const shown = (share) => element("b", {}, (Math.floor(share * 100 + 1e-9) / 100).toFixed(2));
  return ["confidence ", shown(confidence), ...(closeness === null ? [] : [" · closeness ", shown(closeness)])];
}
