import math
import random
from itertools import product

import numpy as np
import pytest

from smtmine.extract.interface import MAX_TOKENS, Candidates
from smtmine.extract.published import force_decode_grammar
from smtmine.extract.published.force_decode import ForceDecoder, _fragments
from smtmine.extract.published.force_decode_chart import (
    NO_WORD,
    Limits,
    Sentences,
    cell_of,
    new_chart,
    parse,
)
from smtmine.extract.published.force_decode_grammar import Weights, index_rules, seed_rules
from smtmine.formats.moses.links import links_of
from smtmine.moses.rules import FIRST_GAP, SECOND_GAP, Rules
from smtmine.runtime.arrays import offsets_of
from smtmine.text.corpus import Bitext, Corpus, Text, Vocabulary

X1, X2 = FIRST_GAP, SECOND_GAP
WEIGHTS, WORDS = Weights(), 4
UNPRUNED = Limits(span=5, beam=100)

# The example of Fu et al., figure 2, and a few more rules.
RULE_TABLE = """\
发展 [X][X] [X] ||| developing [X][X] [X] ||| 0.9 0.9 0.9 0.9 ||| 0-0 1-1
中国 [X] ||| China [X] ||| 0.9 0.9 0.9 0.9 ||| 0-0
经济 [X] ||| the economy [X] ||| 0.9 0.9 0.9 0.9 ||| 0-1
[X][X] 的 [X][X] [X] ||| [X][X] of [X][X] [X] ||| 0.9 0.9 0.9 0.9 ||| 0-2 1-1 2-0
政府 [X] ||| government [X] ||| 0.9 0.9 0.9 0.9 ||| 0-0
开始 [X] ||| begins [X] ||| 0.9 0.9 0.9 0.9 ||| 0-0
大力 [X] ||| hard [X] ||| 0.9 0.9 0.9 0.9 ||| 0-0
。 [X] ||| . [X] ||| 0.9 0.9 0.9 0.9 ||| 0-0
"""


def random_rules(rng):
    """Rules over the words 0 to 3, as (source side, target side, probability)."""
    rules = []
    for gaps in rng.choices([[], [], [X1], [X1, X2]], k=16):
        src, tgt = list(gaps), rng.sample(gaps, len(gaps))
        for side, least in ((src, 1), (tgt, 0 if gaps else 1)):
            for _ in range(rng.choice([least, 1, 1, 2])):
                side.insert(rng.randint(0, len(side)), rng.randrange(WORDS))
        rules.append((src, tgt, rng.uniform(0.02, 1)))
    return rules


def as_table(rules):
    src, tgt, probabilities = zip(*rules, strict=True)
    sides = [
        Corpus(np.concatenate(side).astype(np.int32), offsets_of(list(map(len, side))))
        for side in (src, tgt)
    ]
    return Rules(Vocabulary(), Vocabulary(), *sides, np.tile(probabilities, (4, 1)).T)


def placements(side, sentence, start):
    """Each way to lay a side of a rule on a sentence: its end, and the span of each gap."""
    if not side:
        yield start, {}
        return
    for end in range(start + 1, len(sentence) + 1):
        if side[0] < 0 or sentence[start:end] == side[:1]:
            for last, gaps in placements(side[1:], sentence, end):
                yield last, {side[0]: (start, end), **gaps} if side[0] < 0 else gaps


def slow_parse(rules, src, copies, tgt, limits):
    """Try every rule in every place, over and over, until no node improves."""
    unknown = [[word] not in [rule[0] for rule in rules] for word in src]
    rules = [*rules, ([X1, X2], [X1, X2], 1), ([X1, X2], [X2, X1], math.exp(WEIGHTS.swap))]
    steps = [  # a node, the nodes that it is made of, and the log weight of the step
        ((a, b, c, d), [inner[gap] + outer[gap] for gap in inner], math.log(probability))
        for (source, target, probability), a, c in product(rules, range(len(src)), range(len(tgt)))
        for (b, inner), (d, outer) in product(
            placements(source, src, a), placements(target, tgt, c)
        )
    ]
    for a, c in product(range(len(src)), range(len(tgt))):
        if unknown[a] and copies[a] == tgt[c]:
            steps.append(((a, a + 1, c, c + 1), [], 0))
        for b, d in product(range(a + 1, len(src) + 1), range(c + 1, len(tgt) + 1)):
            for part in (a + 1, b, c, d), (a, b - 1, c, d), (a, b, c + 1, d), (a, b, c, d - 1):
                steps.append(((a, b, c, d), [part], WEIGHTS.insertion))
            for words, first, before in product((1, 2), (True, False), (True, False)):
                if unknown[a if first else b - 1]:
                    part = (a + 1, b) if first else (a, b - 1)
                    part += (c + words, d) if before else (c, d - words)
                    weight = WEIGHTS.unknown - words + WEIGHTS.swap * (first != before)
                    steps.append(((a, b, c, d), [part], weight))

    def gain(node, log_weight):
        return log_weight + WEIGHTS.word * (node[1] - node[0] + node[3] - node[2])

    best, before = {}, None
    while best != before:
        before = dict(best)
        for node, parts, weight in steps:
            weight += sum(best.get(part, -math.inf) for part in parts)
            if node[1] - node[0] <= limits.span and gain(node, weight) >= limits.floor:
                best[node] = max(weight, best.get(node, -math.inf))
    return {node: gain(node, weight) for node, weight in best.items()}


def slow_fragments(nodes, threshold):
    def within(a, b):
        return b[0] <= a[0] and a[1] <= b[1] and b[2] <= a[2] and a[3] <= b[3]

    def overlap(a, b):
        return a != b and a[0] < b[1] and b[0] < a[1] and a[2] < b[3] and b[2] < a[3]

    kept = {
        node
        for node, gain in nodes.items()
        if gain > threshold and node[1] - node[0] > 2
        if not any(within(other, node) and nodes[other] > gain for other in nodes)
    }
    while both := next(((a, b) for a in kept for b in kept if overlap(a, b)), None):
        columns = zip((min, max, min, max), *both, strict=True)
        kept = kept - set(both) | {tuple(pick(a, b) for pick, a, b in columns)}
    return kept


def chart_of(rules, src, copies, tgt, limits):
    chart = new_chart(len(src), limits)
    arrays = (np.array(words, np.int32) for words in (src, copies, tgt))
    pair = Sentences(*arrays, np.isin(np.arange(WORDS + 1), tgt))
    parse(pair, index_rules([as_table(rules)], WEIGHTS), WEIGHTS, chart)
    nodes = {
        (start, end, chart.tgt_start[cell, k], chart.tgt_end[cell, k]): chart.gain[cell, k]
        for start in range(len(src))
        for end in range(start + 1, min(start + limits.span, len(src)) + 1)
        for cell in [cell_of(limits.span, start, end)]
        for k in range(chart.sizes[cell])
    }
    return chart, nodes


@pytest.mark.parametrize("seed", range(25))
def test_chart_and_fragments_equal_those_of_exhaustive_search(seed):
    rng = random.Random(seed)
    src, tgt = rng.choices([*range(WORDS), NO_WORD], k=7), rng.choices(range(WORDS + 1), k=7)
    problem = random_rules(rng), src, rng.choices([WORDS, NO_WORD], k=7), tgt
    expected = slow_parse(*problem, UNPRUNED)
    chart, nodes = chart_of(*problem, UNPRUNED)
    assert expected
    assert nodes == pytest.approx(expected)
    assert {found[:4] for found in _fragments(chart, 7, 4.0)} == slow_fragments(nodes, 4.0)
    _, pruned = chart_of(*problem, UNPRUNED._replace(beam=2))
    assert pruned
    assert all(gain <= expected[node] + 1e-9 for node, gain in pruned.items())


@pytest.fixture(scope="module")
def decoder(tmp_path_factory):
    path = tmp_path_factory.mktemp("rules") / "rule-table"
    path.write_text(RULE_TABLE, encoding="utf-8")
    return ForceDecoder.from_rule_table(path)


def decode(decoder, pairs, jobs=1):
    src, tgt = (Text.of(pair[side].split() for pair in pairs) for side in (0, 1))
    index = np.arange(len(pairs), dtype=np.int32)
    spans = decoder.extract(Candidates(src, tgt, index, index), jobs)
    return [
        (pair, " ".join(src.sentence(pair)[a:b]), " ".join(tgt.sentence(pair)[c:d]))
        for pair, a, b, c, d, _ in zip(*spans, strict=True)
    ]


def test_the_example_of_the_paper_from_a_moses_rule_table(decoder):
    pair = (
        "中国 政府 开始 大力 发展 中国 的 经济 。",
        "and developing the economy of china is the practical choice for the chinese government .",
    )
    expected = [(k, "发展 中国 的 经济", "developing the economy of china") for k in range(300)]
    assert decode(decoder, [pair] * 300, jobs=2) == expected


@pytest.mark.parametrize(
    ("src", "tgt"),
    [
        ("政府 开始 陌生 大力 。", "government begins quite strange hard ."),  # an unknown word
        ("政府 开始 2008", "government begins 2008"),  # one that is copied
        ("政府 开始 大力 。", "government begins very hard ."),  # insertion
        ("政府 开始 中国 大力 。", "government begins hard ."),  # deletion
        ("政府 开始 大力 。", "hard . government begins"),  # swapping
    ],
)
def test_the_special_rules(decoder, src, tgt):
    assert decode(decoder, [(src, tgt)]) == [(0, src, tgt)]


def test_poor_pairs_give_no_rows(decoder):
    pairs = [("", ""), ("政府", ""), ("", "hard"), ("政府", "government"), ("a b c d", "e f g h")]
    assert decode(decoder, pairs) == decode(decoder, pairs[:1]) == decode(decoder, []) == []


def test_the_longest_and_most_ambiguous_pair_is_one_merged_fragment(decoder):
    [(_, src, _)] = decode(decoder, [("政府 " * MAX_TOKENS, "government " * MAX_TOKENS)])
    assert len(src.split()) == MAX_TOKENS


def test_words_beyond_the_sample_of_the_seed_still_have_rules(monkeypatch):
    monkeypatch.setattr(force_decode_grammar, "_SEED_WORDS", 3)
    bitext = Bitext(Text.of(["abc", "def"]), Text.of(["uvw", "xyz"]))
    links = links_of([[(0, 0), (1, 1), (2, 2)]] * 2)
    assert [len(table) for table in seed_rules(bitext, links)] == [6, 6]
    found = decode(ForceDecoder.from_seed(bitext, links), [("d e f", "u u u u x y z")])
    assert found == [(0, "d e f", "x y z")]
