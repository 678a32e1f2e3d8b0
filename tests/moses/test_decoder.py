import math
from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtmine.commands import translation
from smtmine.commands.translation import translate
from smtmine.formats.moses.moses_ini import read_ini
from smtmine.formats.moses.nbest import read_nbest
from smtmine.formats.moses.table_reader import read_table
from smtmine.formats.parallel.moses_text import read_words
from smtmine.lm import LanguageModel
from smtmine.moses import decoder
from smtmine.moses.decoder import Decoder
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.text.corpus import Text


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_translations_and_features_equal_those_of_moses(data):
    folder = data / "reference/phrase-based"
    ini = read_ini(folder / "moses.ini")
    ours = Decoder(ini, read_words(folder / "input.es"))
    lists = zip(
        ours.nbest(ini.weights, 1, False),
        read_nbest(folder / "best.nbest", ours.layout),
        strict=True,
    )
    for found, expected in lists:
        assert found.translations == expected.translations
        np.testing.assert_allclose(found.features[:, 1:], expected.features[:, 1:], rtol=1e-4)
        np.testing.assert_allclose(found.scores, expected.scores, rtol=1e-5)


def all_derivations(folder, words, limit):
    """Every translation with its score under the default weights, by plain recursion."""
    options = defaultdict(list)
    tables = read_table(folder / "phrase-table.gz"), read_table(next(folder.glob("reordering*")))
    for phrase, turns in zip(*tables, strict=True):
        options[phrase.src].append((phrase.tgt, np.log(phrase.scores).sum(), np.log(turns.scores)))
    for word in words:
        options.setdefault(word, [(word, -100 / 0.2, np.zeros(6))])
    lm = LanguageModel(folder / "lm.arpa").kenlm

    def extend(left, last, last_turns, output, score):
        if not left:
            yield " ".join(output), score + 0.5 * math.log(10) * lm.score(" ".join(output))
        for start in left:
            for end in range(start + 1, len(words) + 1):
                jump = abs(start - last[1])
                stranded = start > min(left) and end - min(left) > limit
                if not left >= set(range(start, end)) or jump > limit or stranded:
                    continue
                turn = 0 if start == last[1] else 1 if end == last[0] else 2
                for target, table, turns in options.get(" ".join(words[start:end]), ()):
                    gain = 0.2 * table + 0.2 + len(target.split()) - 0.3 * jump
                    gain += 0.3 * (turns[turn] + last_turns[3 + turn])
                    rest = left - set(range(start, end))
                    yield from extend(rest, (start, end), turns, [*output, target], score + gain)

    return list(extend(set(range(len(words))), (0, 0), np.zeros(6), [], 0.0))


@given(
    st.lists(st.sampled_from(["la", "casa", "roja", "es", "una", "xyz"]), min_size=1, max_size=4),
    st.integers(0, 4),
)
def test_lists_are_the_best_of_all_derivations(toy_original, words, limit):
    text = (toy_original / "moses.ini").read_text()
    wide = text.replace("limit]\n6", f"limit]\n{limit}\n[beam-threshold]\n0")
    (toy_original / "wide.ini").write_text(wide)
    ini = read_ini(toy_original / "wide.ini")
    ours = Decoder(ini, Text.of([words]), jobs=1)
    expected = sorted(all_derivations(toy_original, words, limit), key=lambda found: -found[1])
    [found] = ours.nbest(ini.weights, 20, False)
    assert found.scores.tolist() == pytest.approx([score for _, score in expected[:20]], abs=1e-3)
    best = dict(reversed(expected))
    [found] = ours.nbest(ini.weights, 5, True)
    assert len(set(found.translations)) == len(found.translations) == min(5, len(best))
    assert found.scores.tolist() == pytest.approx([best[t] for t in found.translations], abs=1e-3)


def test_scoring_through_kenlm_gives_the_same_lists(toy, monkeypatch):
    ini = read_ini(toy / "moses.ini")
    text = Text.of([["es", "la", "casa", "xyz", "roja"], ["una", "<s>", "flor", "</s>"]])
    compiled = list(Decoder(ini, text).nbest(ini.weights, 10, True))
    assert len(compiled) == 2
    monkeypatch.setattr(decoder, "is_binary", lambda path: True)
    for ours, theirs in zip(compiled, Decoder(ini, text).nbest(ini.weights, 10, True), strict=True):
        np.testing.assert_allclose(ours.scores, theirs.scores, atol=1e-4)


def test_neither_batches_nor_jobs_change_the_output(toy, monkeypatch):
    (toy / "input").write_text("la casa roja\n\nes una flor\n" * 5 + "una casa xyz " * 100 + "\n")

    def run(name, jobs):
        listing = toy / f"{name}.nbest"
        options = {"out": toy / name, "n_best_list": (listing, 3), "jobs": jobs}
        assert translate(toy / "input", config=toy / "moses.ini", **options) == 16
        return (toy / name).read_text(), listing.read_text()

    whole = run("whole", 1)
    monkeypatch.setattr(translation, "_BATCH_WORDS", 10)
    assert run("batched", 3) == whole
    assert whole[0].splitlines()[-1].count("xyz") == 100


def test_a_reserved_character_is_named_by_its_line_in_any_batch(toy, monkeypatch):
    monkeypatch.setattr(translation, "_BATCH_WORDS", 4)
    (toy / "input").write_text("la casa roja\n" * 5 + "a|b\n")
    with pytest.raises(InputError, match="input:6: unescaped"):
        translate(toy / "input", config=toy / "moses.ini", out=toy / "out")
    assert not (toy / "out").exists()


@pytest.mark.parametrize("text", ["", "\n\n", "xyz\n"])
def test_input_that_needs_no_phrase(toy, text):
    (toy / "input").write_text(text)
    translate(toy / "input", config=toy / "moses.ini", out=toy / "out")
    assert (toy / "out").read_text() == text


def test_command_keeps_empty_lines_and_unknown_words(cli, toy):
    options = "-f", toy / "moses.ini", "--n-best-list", toy / "nbest", 2
    result = cli("translate", *options, stdin="la casa roja\n\nxyz\n")
    assert result.stdout == "the red house\n\nxyz\n"
    listed = (toy / "nbest").read_text().splitlines()
    assert [line[0] for line in listed] == list("0012")
    assert listed[0].startswith("0 ||| the red house  ||| LexicalReordering0= ")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Distortion\n", "OpSequenceModel path=osm\n", r"moses.ini:\d+: the feature OpSequence"),
        ("wbe-msd-bidirectional-fe-allff", "hier-mslr-fe", "type=hier-mslr-fe is not supported"),
        ("Distortion\n", "Distortion\nDistortion\n", "a second Distortion"),
        ("Distortion\n", "KENLM name=LM0 path=lm.arpa\n", "two features are named LM0"),
        ("0 T 0", "0 T 0\n0 G 0", r"\[mapping\] 0 G 0.*--moses"),
        ("0 T 0", "0 T 0\n1 T 1", "no phrase table 1"),
        ("[mapping]", "[n-best-list]\nlist\n[mapping]", r"moses.ini:\d+: .*a file, a size"),
        ("[mapping]", "[minimum-bayes-risk]\n[mapping]", "minimum-bayes-risk"),
        ("[mapping]", "[search-algorithm]\n3\n[mapping]", "hierarchical.*--moses"),
        ("path=phrase-table.gz", "path=gone.gz", r"moses.ini:\d+: .*gone.gz: no such file"),
        ("LM0= 0.5", "LM0= 0.5 1", "LM0 needs 1 weights"),
        ("LM0= 0.5", "LM0= much", r"moses.ini:\d+: expected"),
        ("limit]\n6", "limit]\nsix", "must be a number"),
        ("[feature]", "[ttable-file]", "Moses 1.0"),
    ],
)
def test_a_model_that_cannot_be_used_is_refused_by_name(toy, old, new, message):
    edit(toy / "moses.ini", old, new)
    with pytest.raises(InputError, match=message):
        translate(toy / "corpus.es", config=toy / "moses.ini", out=toy / "out")
    assert not (toy / "out").exists()


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("corpus.en", "a home", "a|DT home", r"corpus.en:3: unescaped \|"),
        ("corpus.es", "es una", "[X] una", r"corpus.es:6: unescaped \["),
        ("corpus.links", "0-1 1-2 2-3", "0-1 1-2 2-4", "corpus.links:6: link 2-4 is out of range"),
        ("corpus.links", "0-1 1-2 2-3\n", "", "6 lines of links for 7"),
        ("corpus.en", "a home\n", "", "7 lines.*has 6"),
        ("lm.arpa", "ngram", "word", "lm.arpa: this is neither"),
    ],
)
def test_bad_input_to_tables_is_named(toy, name, old, new, message):
    edit(toy / name, old, new)
    files = {"links": toy / "corpus.links", "lm": toy / "lm.arpa", "out": toy / "new"}
    with pytest.raises(InputError, match=message):
        translation.build_tables(toy / "corpus", src_lang="es", tgt_lang="en", **files)
    assert not (toy / "new").exists()


def test_moses_runs_where_it_finds_its_files_and_sees_no_empty_line(toy, fake_moses):
    moses = fake_moses("for line in sys.stdin: print(line.split()[0], os.path.isfile('lm.arpa'))")
    (toy / "input").write_text("a b\n\nc\n")
    translate(toy / "input", config=toy / "moses.ini", out=toy / "out", moses=moses)
    assert (toy / "out").read_text() == "a True\n\nc True\n"


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("sys.exit('noise\\n' * 50 + 'out of memory')", r"(?s)exit status 1.*out of memory$"),
        ("print('one line')", "gave 1 lines for 7"),
    ],
)
def test_a_failing_moses_is_quoted(toy, fake_moses, body, message):
    with pytest.raises(SmtmineError, match=message):
        translate(
            toy / "corpus.es", config=toy / "moses.ini", out=toy / "out", moses=fake_moses(body)
        )
    assert not (toy / "out").exists()
