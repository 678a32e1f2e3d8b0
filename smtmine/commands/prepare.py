"""The filters that prepare text: tokenize, detokenize and clean."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from smtmine.curate.counting import counted
from smtmine.curate.dedupe import without_near_duplicates
from smtmine.formats.files.bad_records import listing_beside, reading
from smtmine.formats.files.table import one_line
from smtmine.formats.files.text_files import (
    ReadOptions,
    StrPath,
    is_plain_file,
    read_line_batches,
    write_text,
)
from smtmine.formats.moses.truecase_model import is_truecase_model, read_truecase_model
from smtmine.formats.parallel.prefix import write_sides
from smtmine.formats.parallel.reader import read_parallel
from smtmine.pipeline.mine.training_text import after_first_pass, spell
from smtmine.runtime.arrays import Bools
from smtmine.runtime.choices import Case, InputOptions
from smtmine.runtime.processes import Processes
from smtmine.settings.prepare import CleanSettings, TokenizeSettings
from smtmine.text import escaping
from smtmine.text.batches import in_batches, tokenize_pairs
from smtmine.text.casing import Caser, MosesCaser
from smtmine.text.corpus import Text
from smtmine.text.duplicates import Seen
from smtmine.text.normalize import normalize
from smtmine.text.subwords import Subwords
from smtmine.text.tokens import Tokenizer, shared_tokenizer


def tokenize(
    text: StrPath = "-",
    *,
    lang: str,
    out: StrPath = "-",
    case: Case = TokenizeSettings.case,
    case_from: StrPath | None = None,
    subwords: StrPath | None = None,
    escape: bool = TokenizeSettings.escape,
    tokenized: bool = False,
    encoding: str | None = None,
    jobs: int | None = None,
) -> int:
    """Write each line of `text` as Moses-ready tokens, and return the number of lines.

    True case is learnt from the file `case_from`, or else from the whole of `text` first.
    `case_from` may also be a truecase model of Moses. `subwords` names the model that
    `adapt` leaves beside a system that translates pieces of words.
    """
    cutter = None if subwords is None else Subwords.load(subwords)
    tokenizer = shared_tokenizer(lang, tokenized).with_all_capitals()
    options, caser = ReadOptions(encoding), Caser(case, tokenizer.lower)

    def tokens_of(path: StrPath, processes: Processes) -> Iterator[Text]:
        # Several jobs read ahead, which would hold back the answer to a slow pipe.
        apply = processes.map if is_plain_file(path) else map
        for tokens in apply(tokenizer.text, read_line_batches(path, options)):
            yield tokens.mapped(escaping.unescape) if tokenized and escape else tokens

    with Processes(jobs) as processes:
        batches = tokens_of(text, processes)
        recase: Callable[[Text], Text] = caser
        if case == "true" and case_from is not None and is_truecase_model(case_from, options):
            recase = MosesCaser(read_truecase_model(case_from, options))
        elif case == "true" and case_from is not None:
            for tokens in tokens_of(case_from, processes):
                caser.learn(tokens)
        elif case == "true":
            batches = after_first_pass(batches, caser.learn)
        texts = map(recase, batches)
        if cutter:
            texts = map(cutter.cut, texts)
        return _write(out, (spell(t.mapped(escaping.escape) if escape else t) for t in texts))


def detokenize(
    text: StrPath = "-", *, lang: str, out: StrPath = "-", encoding: str | None = None
) -> int:
    """Write each line of Moses-ready `text` as natural text, and return the number of lines."""
    from smtmine.text.detokenizing import Detokenizer  # sacremoses is slow to import

    detokenizer = Detokenizer(lang)
    batches = read_line_batches(text, ReadOptions(encoding))
    return _write(out, ([detokenizer(line) for line in lines] for lines in batches))


def _write(out: StrPath, batches: Iterable[list[str]]) -> int:
    count = 0
    with write_text(out) as file:
        for lines in batches:
            file.write("\n".join(lines) + "\n")
            file.flush()
            count += len(lines)
    return count


@dataclass(frozen=True)
class Cleaning:
    """How many pairs were kept, and how many went for each reason, tried in this order."""

    kept: int = 0
    empty: int = 0
    too_long: int = 0
    bad_ratio: int = 0
    duplicate: int = 0
    near_duplicate: int = 0


def clean(
    corpus: StrPath,
    *,
    src_lang: str,
    tgt_lang: str,
    out: StrPath,
    max_length: int = CleanSettings.max_length,
    max_ratio: float = CleanSettings.max_ratio,
    max_word_length: int = CleanSettings.max_word_length,
    dedupe: bool = False,
    tokenized: bool = False,
    encoding: str | None = None,
    skip_bad: bool = False,
    input_options: InputOptions | None = None,
) -> Cleaning:
    """Copy parallel text to the prefix `out`, without the pairs that would harm training.

    Lengths count tokens, and that of a word characters. The text is repaired, and a tab or a stray
    line break within a line becomes a space. `dedupe` also drops near copies: of those, it keeps
    the first whose two sides have the same digits, or else the first.
    """
    settings = CleanSettings(**locals())
    src, tgt = Tokenizer(src_lang, tokenized), Tokenizer(tgt_lang, tokenized)
    seen = Seen()

    def outcome(
        pair: tuple[str, str], src_length: int, tgt_length: int, has_long_word: bool
    ) -> str:
        shorter, longer = sorted((src_length, tgt_length))
        if shorter == 0:
            return "empty"
        if longer > max_length or has_long_word:
            return "too_long"
        if longer > max_ratio * shorter:
            return "bad_ratio"
        spelling = "\t".join(" ".join(normalize(side).split()) for side in pair)
        return "passed" if seen.is_new(spelling) else "duplicate"

    def passing(pairs: Iterable[tuple[str, str]]) -> Iterator[tuple[str, str]]:
        for batch in in_batches(pairs):
            plain = [(escaping.unescape(s), escaping.unescape(t)) for s, t in batch]
            tokens = tokenize_pairs(plain, src, tgt)
            lengths = tokens.src.corpus.lengths.tolist(), tokens.tgt.corpus.lengths.tolist()
            long = (_has_word_over(max_word_length, side) for side in (tokens.src, tokens.tgt))
            outcomes = list(map(outcome, batch, *lengths, np.logical_or(*long).tolist()))
            counts.update(outcomes)
            kept = (pair for pair, said in zip(batch, outcomes, strict=True) if said == "passed")
            yield from ((one_line(s), one_line(t)) for s, t in kept)

    counts: Counter[str] = Counter()
    langs = src_lang, tgt_lang
    with reading(listing_beside(out), settings) as options, write_sides(out, *langs) as write:
        pairs = passing(read_parallel(corpus, *langs, replace(options, tokenized=tokenized)))
        if dedupe:
            pairs = without_near_duplicates(pairs, lambda pair: pair, _has_same_digits, langs)
        write(counted(pairs, counts, "kept"))
    counts["near_duplicate"] = counts.pop("passed", 0) - counts["kept"]
    return Cleaning(**counts)


def _has_same_digits(pair: tuple[str, str]) -> bool:
    src, tgt = (sorted(map(int, re.findall(r"\d", escaping.unescape(side)))) for side in pair)
    return src == tgt


def _has_word_over(limit: int, text: Text) -> Bools:
    """Mark sentences with too long a word. As in `clean-corpus-n.perl`, factors count singly."""
    is_long = np.array([max(map(len, w.split("|"))) > limit for w in text.vocabulary.words], bool)
    return text.totals(is_long) > 0
