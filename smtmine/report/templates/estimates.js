// The same figures as evaluate/precision.py, from pairs that each have a `mark` or null.

const sum = (rows, value) => rows.reduce((total, row) => total + value(row), 0);
const isRight = (pair) => pair.mark !== "wrong";

// The bands of confidence, highest first, each with its marked pairs.
function bandsOf(pairs) {
  const bands = new Map(pairs.map(({ band, band_pairs }) => [band, { low: band, pairs: band_pairs, marked: [] }]));
  for (const pair of pairs) if (pair.mark) bands.get(pair.band).marked.push(pair);
  return [...bands.values()].sort((a, b) => b.low - a.low);
}

// The share that passes a test among pairs that each stand for `weight` pairs, with its interval.
function estimate(weighted, test) {
  const pairs = sum(weighted, (pair) => pair.weight);
  const share = sum(weighted.filter(test), (pair) => pair.weight) / pairs;
  const k = (1.96 ** 2 * sum(weighted, (pair) => pair.weight * (pair.weight - 1))) / pairs ** 2;
  const spread = Math.sqrt(Math.max(0, k * share * (1 - share) + k ** 2 / 4));
  const [low, high] = [-spread, spread].map((end) => Math.max(0, (share + k / 2 + end) / (1 + k)));
  return { pairs: Math.round(pairs), marked: weighted.length, share, low, high };
}

// The precision at each cut of confidence, loosest first.
function confidenceCuts(bands) {
  const weighted = bands.flatMap(({ pairs, marked }) => marked.map((pair) => ({ ...pair, weight: pairs / marked.length })));
  return bands.map(({ low }) => ({ cut: low, ...estimate(weighted.filter((pair) => pair.band >= low), isRight) })).reverse();
}

// The share of close pairs at each cut of closeness, loosest first.
function closenessCuts(bands) {
  const weighted = [];
  for (const { pairs, marked } of bands) {
    for (const right of [true, false]) {
      const alike = marked.filter((pair) => isRight(pair) === right);
      const graded = alike.filter((pair) => pair.mark !== "right" && pair.closeness !== null);
      if (right && alike.length && !graded.length) return [];
      weighted.push(...graded.map((pair) => ({ ...pair, weight: (pairs * alike.length) / marked.length / graded.length })));
    }
  }
  return data.closenessCuts.flatMap((cut) => {
    const above = weighted.filter((pair) => pair.closeness >= cut);
    const expected = sum(above, (pair) => pair.weight * pair.closeness) / sum(above, (pair) => pair.weight);
    return above.length ? [{ cut, expected, ...estimate(above, (pair) => pair.mark === "close") }] : [];
  });
}
