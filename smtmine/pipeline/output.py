"""The output folder of mine, induce and adapt."""

import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from smtmine.formats.files import write_text
from smtmine.formats.lexicon import LexiconEntry, write_lexicon
from smtmine.formats.links import link_lines
from smtmine.formats.pairs import Pair, read_pair_columns, write_pairs
from smtmine.formats.parallel import write_sides
from smtmine.formats.run_record import RunRecord, write_run_record
from smtmine.formats.sample import write_sample
from smtmine.pipeline.reporting import draw_report
from smtmine.pipeline.training_text import training_batches
from smtmine.report.sampling import Sampler
from smtmine.runtime.choices import Case
from smtmine.text.corpus import Bitext, Links
from smtmine.text.tokens import Tokenizer


def write_output(
    folder: str | Path,
    *,
    pairs: Iterable[Pair],
    lexicon: Iterable[LexiconEntry],
    record: RunRecord,
    src: Tokenizer,
    tgt: Tokenizer,
    align: Callable[[Bitext], Links],
    case: Case = "lower",
) -> None:
    """Write pairs.tsv, corpus.*, lexicon.tsv, run.json and the report, in bounded memory.

    `align` is given lower-cased text. `record` gains the stage `write` and the counts of what was
    written. Earlier output stays as it is until every new file is complete.
    """
    sampler = Sampler()
    with _replacing_files(Path(folder)) as draft:
        with record.stage("write"):
            total = write_pairs(draft / "pairs.tsv", sampler.watch_pairs(pairs))
            corpus = _write_corpus(draft, record, src, tgt, align, case)
            write_lexicon(draft / "lexicon.tsv", sampler.watch_lexicon(lexicon))
            write_sample(draft / "sample.json", sampler.sample(src, tgt, align))
        record.output = {
            "pairs": total,
            **{f"{kind}s": sampler.kinds[kind] for kind in ("sentence", "fragment", "phrase")},
            **corpus,
            "lexicon_entries": sampler.entries.total(),
            "new_lexicon_entries": sampler.entries[False],
        }
        write_run_record(draft / "run.json", record)
        draw_report(draft)


def _write_corpus(
    folder: Path,
    record: RunRecord,
    src: Tokenizer,
    tgt: Tokenizer,
    align: Callable[[Bitext], Links],
    case: Case,
) -> dict[str, int]:
    counts = {"corpus_lines": 0, "src_words": 0, "tgt_words": 0}
    _, rows = read_pair_columns(folder / "pairs.tsv", [("src_text", "tgt_text")])
    texts = ((src_text, tgt_text) for _, (src_text, tgt_text) in rows)
    with (
        write_sides(folder / "corpus", record.src_lang, record.tgt_lang) as write,
        write_text(folder / "corpus.links") as links,
    ):
        for lines, tokens in training_batches(texts, src, tgt, case):
            write(lines)
            links.writelines(f"{line}\n" for line in link_lines(align(tokens.mapped(str.lower))))
            counts["corpus_lines"] += len(lines)
            counts["src_words"] += len(tokens.src.corpus.tokens)
            counts["tgt_words"] += len(tokens.tgt.corpus.tokens)
    return counts


@contextmanager
def _replacing_files(folder: Path) -> Iterator[Path]:
    """A draft folder whose files then replace their namesakes in `folder`.

    The old files all go before the first new one comes, so that a kill never leaves the sides of
    two different runs together. run.json goes first and comes last: it marks a complete set.
    """
    draft = folder / ".smtmine-output"
    shutil.rmtree(draft, ignore_errors=True)
    try:
        yield draft
        names = sorted((path.name for path in draft.iterdir()), key=lambda name: name == "run.json")
        for name in reversed(names):
            (folder / name).unlink(missing_ok=True)
        for name in names:
            (draft / name).replace(folder / name)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
