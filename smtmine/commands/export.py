"""Mined pairs in another format, or with a stricter cut, without mining again."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from smtmine.formats.files.bad_records import listing_beside, reading
from smtmine.formats.files.table import one_line
from smtmine.formats.files.text_files import write_text
from smtmine.formats.parallel.prefix import write_sides
from smtmine.formats.parallel.tmx import write_tmx
from smtmine.formats.run.pairs import Pair, read_pairs, write_json_lines
from smtmine.pipeline.mine.training_text import training_batches
from smtmine.runtime.choices import Case, ExportFormat
from smtmine.runtime.errors import SmtmineError
from smtmine.text.batches import tokenized_batches
from smtmine.text.tokens import Tokenizer


@dataclass(frozen=True)
class Exported:
    read: int
    written: int


def export(
    pairs: str | Path,
    *,
    src_lang: str,
    tgt_lang: str,
    out: str | Path,
    format: ExportFormat = "moses",
    min_confidence: float = 0.0,
    case: Case = "lower",
    tokenized: bool = False,
    encoding: str | None = None,
    skip_bad: bool = False,
    jobs: int | None = None,
) -> Exported:
    """Write the rows of a pairs.tsv whose confidence is at least `min_confidence`.

    `tmx` and `jsonl` go to the file `out`; `text` (as mined) and `moses` (tokenised, cased,
    escaped, without repeats) go to `out.SRC` and `out.TGT`.
    """
    if format not in get_args(ExportFormat):
        raise SmtmineError(f"the format {format!r} is none of {', '.join(get_args(ExportFormat))}")
    read = written = 0

    def confident(rows: Iterable[Pair]) -> Iterator[Pair]:
        nonlocal read, written
        for pair in rows:
            read += 1
            if pair.confidence >= min_confidence:
                written += 1
                yield pair

    with reading(listing_beside(out), skip_bad=skip_bad, encoding=encoding) as options:
        chosen = confident(read_pairs(pairs, options))
        texts = ((one_line(pair.src_text), one_line(pair.tgt_text)) for pair in chosen)
        if format == "moses":
            src, tgt = Tokenizer(src_lang, tokenized), Tokenizer(tgt_lang, tokenized)
            lines = 0
            with write_sides(out, src_lang, tgt_lang) as write:
                tokens = tokenized_batches(texts, src, tgt, jobs)
                for batch in training_batches(tokens, case, tokenized):
                    write(batch.lines)
                    lines += len(batch.lines)
            written = lines
        elif format == "text":
            with write_sides(out, src_lang, tgt_lang) as write:
                write(texts)
        elif format == "tmx":
            with write_text(out) as file:
                write_tmx(file, chosen, src_lang, tgt_lang)
        else:
            with write_text(out) as file:
                write_json_lines(file, chosen)
    return Exported(read, written)
