// Keeping marks: in the browser, and in the same file as formats/run/marks.py.

// Each mark is stored by itself, under a hash (FNV-1a) of its pair's text. So tabs do not overwrite
// each other, and a mark follows its pair into the report of another run. The hash leaves out what
// a spreadsheet or the page's shortening may change.
function markKey(texts) {
  const kept = texts.map((text) => [...text.replace(/[\s\p{Cc}"]/gu, "")].slice(0, 300).join(""));
  let hash = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(kept.join("\t"))) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return `smtmine-mark-${hash.toString(36)}`;
}

// The browser's storage, or this page's memory for what the browser refuses to store.
const markStore = {
  unsaved: new Map(),
  get(key) {
    try {
      return this.unsaved.has(key) ? this.unsaved.get(key) : localStorage.getItem(key);
    } catch {
      return null;
    }
  },
  set(key, mark) {
    try {
      if (mark) localStorage.setItem(key, mark);
      else localStorage.removeItem(key);
      this.unsaved.delete(key);
    } catch {
      this.unsaved.set(key, mark);
    }
  },
};

function marksFile(pairs) {
  const cell = (text) => text.replace(/[\t\n\r\u2028\u2029]/g, " ").replace(/^[=+\-@"]/, " $&");
  const header = ["mark", "src_text", "tgt_text", "band", "band_pairs"];
  if (pairs.some((pair) => pair.closeness !== null)) header.push("closeness");
  const rows = pairs.map((pair) => {
    return [pair.mark ?? "?", cell(pair.src_text), cell(pair.tgt_text), pair.band, pair.band_pairs, pair.closeness?.toFixed(4)];
  });
  return [header, ...rows].map((cells) => `${cells.slice(0, header.length).join("\t")}\n`).join("");
}

// The key and the mark of each marked row of a file, which a spreadsheet may have saved.
function readMarks(bytes) {
  const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] ?? "utf-8";
  const lines = new TextDecoder(encoding).decode(bytes).split(/\r\n?|\n/);
  const delimiter = [..."\t;,"].find((each) => lines[0].includes(each)) ?? "\t";
  const quoted = new RegExp(`(?<=^|${delimiter})(?:"(?:[^"]|"")*"|[^${delimiter}]*)`, "g");
  const cellsOf = (line) => (delimiter === "\t" ? line.split("\t") : line.match(quoted));
  const plain = (cell = "") => cell.replaceAll('"', "").trim().toLowerCase();
  const columns = ["mark", "src_text", "tgt_text"].map((name) => cellsOf(lines[0]).map(plain).indexOf(name));
  if (columns.includes(-1)) throw new Error("line 1 must name the columns mark, src_text and tgt_text");
  return lines.slice(1).map(cellsOf).flatMap((cells, k) => {
    const [mark, ...texts] = columns.map((column) => cells[column] ?? "");
    if (!Object.hasOwn(data.marks, plain(mark))) throw new Error(`line ${k + 2} has a mark that is none of close, loose, wrong and ?`);
    return data.marks[plain(mark)] ? [[markKey(texts), data.marks[plain(mark)]]] : [];
  });
}
