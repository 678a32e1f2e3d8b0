// Matching a query against text.

// Search ignores case, the accents of Latin and Greek, the optional vowels of Arabic and Hebrew, and
// invisible characters. All other marks, such as the vowel signs of Tamil, tell words apart.
const IGNORED = /[\u0591-\u05bd\u05bf\u05c1\u05c2\u05c7\u0640\u064b-\u0652\u0670\p{Default_Ignorable_Code_Point}]/gu;
const ACCENTED = /([\p{sc=Latin}\p{sc=Greek}])[\u0300-\u036f]+/gu;
const SPELLINGS = { "ς": "σ", "ı": "i", "’": "'", "‘": "'" };

function folded(text) {
  const plain = text.normalize("NFKD").toLowerCase().replace(ACCENTED, "$1").normalize("NFC");
  return plain.replace(IGNORED, "").replace(/[ςı’‘]/g, (letter) => SPELLINGS[letter]);
}

// The words and the "quoted phrases" of a query. A pair must hold them all.
function termsOf(query) {
  const terms = [...folded(query).matchAll(/["“]([^"”]*)["”]?|\S+/g)];
  return terms.map(([word, phrase]) => phrase ?? word).filter(Boolean);
}

// Where the terms stand in a text, in code points. A hit never parts a letter from its marks.
function hitsIn(text, terms) {
  if (!terms.length) return [];
  const origins = []; // for each unit of `plain`, the start and the end of its letter in the text
  let [plain, position] = ["", 0];
  for (const letter of text.match(/.[\p{M}\u1160-\u11ff\uff9e\uff9f]*/gsu) ?? []) {
    const place = [position, (position += [...letter].length)];
    plain += folded(letter);
    while (origins.length < plain.length) origins.push(place);
  }
  const hits = [];
  for (const term of terms) {
    for (let at = plain.indexOf(term); at >= 0; at = plain.indexOf(term, at + term.length)) {
      const wrap = (children) => element("mark", {}, ...children);
      hits.push({ start: origins[at][0], end: origins[at + term.length - 1][1], wrap });
    }
  }
  return hits;
}
