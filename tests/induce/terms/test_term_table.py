"""`induce` on a constructed domain in two made-up languages that share no sentence."""

import json

import numpy as np
import pytest

import smtmine
from smtmine.commands.demo import SAMPLE
from smtmine.formats.files.text_files import STRICT
from smtmine.formats.parallel.wordlist import read_wordlist
from smtmine.formats.run.terms import TermRow, read_terms, write_terms
from smtmine.pipeline.induce.quoting import _form_ranks
from smtmine.pipeline.induce.terms import TermFinder
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.steps.inputs import Inputs, temporary_workspace
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.text.corpus import Text

KNOWN, WORDS = 120, 150  # the word list has the first ones
LANGS = {"src_lang": "ru", "tgt_lang": "en", "jobs": 1, "iterations": 1}


class Domain:
    """Each word has its own few companions. The last twenty words form ten terms of two words,
    which the target language turns round."""

    def __init__(self, folder):
        self.folder, self.random = folder, np.random.default_rng(0)
        self.src, self.tgt = (
            self._words("бвгдзклмнпрст", "аиоу"),
            self._words("bdfgklmnprst", "aiou"),
        )
        self.companions = [self.random.choice(KNOWN, 6, replace=False) for _ in range(WORDS)]
        self.units = [[word] for word in range(WORDS - 20)]
        self.units += [[word, word + 1] for word in range(WORDS - 20, WORDS, 2)]
        for name, words, order in (("src", self.src, 1), ("tgt", self.tgt, -1)):
            texts = (" ".join(self._sentence(words, order) for _ in range(40)) for _ in range(50))
            lines = (json.dumps({"id": n, "text": text}) + "\n" for n, text in enumerate(texts))
            (folder / f"{name}.jsonl").write_text("".join(lines))
        entries = zip(self.src[:KNOWN], self.tgt, strict=False)
        (folder / "words.tsv").write_text("".join(f"{s}\t{t}\n" for s, t in entries), "utf-8")
        self.new_terms = {
            " ".join(self.src[w] for w in unit): " ".join(self.tgt[w] for w in unit[::-1])
            for unit in self.units[KNOWN:]
        }

    def _words(self, consonants, vowels):
        syllables = [consonant + vowel for consonant in consonants for vowel in vowels]
        return ["".join(self.random.choice(syllables, 5)) for _ in range(WORDS)]

    def _sentence(self, words, order):
        unit = self.units[self.random.integers(len(self.units))]
        around = [words[word] for word in self.random.choice(self.companions[unit[0]], 4, False)]
        term = " ".join(words[word] for word in unit[::order])
        return ", ".join([*around[:2], term, *around[2:]]).capitalize() + "."

    def induce(self, out="out", **options):
        files = self.folder / "src.jsonl", self.folder / "tgt.jsonl"
        options = {"lexicon": self.folder / "words.tsv", **LANGS, **options}
        return smtmine.induce_lexicon(*files, out=self.folder / out, **options)


@pytest.fixture(scope="module")
def domain(tmp_path_factory):
    return Domain(tmp_path_factory.mktemp("domain"))


@pytest.fixture(scope="module")
def chosen(domain):
    summary = domain.induce()
    return summary, read_terms(summary.folder / "terms.tsv")


def test_terms_that_the_seed_lacks_are_found_by_their_contexts(domain, chosen):
    best = {row.src: row.tgt for row in chosen[1] if row.rank == 1}
    right = [src for src, tgt in domain.new_terms.items() if best.get(src) == tgt]
    assert len(right) >= 16
    assert sum(" " in src for src in right) >= 7
    assert chosen[0].terms == len(best)


def test_rows_are_ranked_and_quote_their_collections(domain, chosen):
    rows = chosen[1]
    firsts = [row.confidence for row in rows if row.rank == 1]
    assert firsts == sorted(firsts, reverse=True)
    source = " ".join(json.loads(line)["text"] for line in (domain.folder / "src.jsonl").open())
    for before, row in zip(rows, rows[1:], strict=False):  # noqa: RUF007
        assert row.rank == 1 or (before.src, before.rank) == (row.src, row.rank - 1)
        assert row.rank == 1 or row.confidence <= before.confidence
        assert row.rank <= 5
        assert row.src in row.src_example in source
        assert row.tgt in row.tgt_example
        assert row.src_count == pytest.approx(source.lower().count(row.src.lower()), rel=0.2)


def test_asked_terms_keep_their_order_and_spelling_whatever_the_jobs(domain, chosen, caplog):
    (first, one), *_, (last, other) = domain.new_terms.items()
    lines = [f" {last.upper()}\tnote", "", "1234", first, first]
    (domain.folder / "asked.txt").write_text("\n".join(lines), "utf-8")
    tables = []
    for jobs in (1, 2):
        summary = domain.induce(f"asked{jobs}", terms=domain.folder / "asked.txt", jobs=jobs)
        tables.append(read_terms(summary.folder / "terms.tsv"))
    assert tables[0] == tables[1]
    assert [row[:2] for row in tables[0] if row.rank == 1] == [(last.upper(), other), (first, one)]
    assert "found no translation for 1 of the terms: '1234'" in caplog.text


@pytest.mark.parametrize("every", [(8, 8), (8, 0), (0, 8)])
def test_only_usable_sentences_give_terms(domain, chosen, every):
    with temporary_workspace() as work:
        inputs = Inputs(work, "ru", "en", False, STRICT, jobs=1)
        stores = inputs.collections(domain.folder / "src.jsonl", domain.folder / "tgt.jsonl")
        usable = [np.arange(2000) % n == 0 if n else np.zeros(2000, bool) for n in every]
        found = TermFinder.of(
            stores, Model.load(chosen[0].folder / "model"), usable=usable
        ).chosen()
        allowed = {sentence.text for sentence in stores[0].sentences(np.flatnonzero(usable[0]))}
    assert bool(found) == all(every)
    assert {each.row.src_example for each in found} <= allowed


@pytest.mark.parametrize(
    ("forms", "shown"),
    [
        ({"Coal": 6, "coal": 3}, "coal"),
        ({"Darrieus rotor": 9, "darrieus rotor": 1}, "Darrieus rotor"),
        ({"blades": 6, "blade": 3}, "blade"),
    ],
)
def test_a_term_is_shown_in_its_plainest_common_form(forms, shown):
    lines = [form for form, count in forms.items() for _ in range(count)]
    keys = _form_ranks(np.zeros(len(lines), np.int64), Text.of(map(str.split, lines)))
    assert lines[np.lexsort(keys)[0]] == shown


def test_the_sure_rows_serve_as_a_word_list(tmp_path):
    rows = [("pale", "blade", 0.9, 1), ("pale", "pale", 0.1, 2), ("mât", "hub", 0.3, 1)]
    write_terms(tmp_path / "terms.tsv", (TermRow(*row, 3, 4, '"Une\tpale', 'A "b') for row in rows))
    with (tmp_path / "terms.tsv").open("a", encoding="utf-8") as file:
        file.write("moyeu\thub\t\t1\t0\t0\t\t\n")  # as a user would add or confirm a row
    assert list(read_wordlist(tmp_path / "terms.tsv")) == [("pale", "blade"), ("moyeu", "hub")]


def test_a_model_or_a_seed_starts_it_too_and_a_plain_run_removes_the_table(cli, tmp_path):
    sample = SAMPLE
    (tmp_path / "asked").write_text("banco central\nbomberos\n")
    inputs = sample / "news.es.jsonl", sample / "news.en.jsonl"
    options = {"src_lang": "es", "tgt_lang": "en", "out": tmp_path / "out", "jobs": 1}
    smtmine.induce_lexicon(*inputs, seed=sample / "seed", terms=tmp_path / "asked", **options)
    best = [row.tgt.lower() for row in read_terms(tmp_path / "out/terms.tsv") if row.rank == 1]
    assert best == ["central bank", "firefighters"]
    (tmp_path / "out/model").rename(tmp_path / "model")
    summary = smtmine.induce_lexicon(*inputs, model=tmp_path / "model", plain=True, **options)
    assert summary.terms is None
    assert not (tmp_path / "out/terms.tsv").exists()
    assert "--seed" in cli("induce", *inputs, "-s", "es", "-t", "en", "-o", "x", status=2).stderr


def test_bad_input(domain):
    (domain.folder / "blank.txt").write_text("\n \n")
    with pytest.raises(InputError, match=r"blank.txt: holds no term"):
        domain.induce("bad", terms=domain.folder / "blank.txt")
    with pytest.raises(SmtmineError, match="give --lexicon, --seed or --model"):
        domain.induce("bad", lexicon=None)
