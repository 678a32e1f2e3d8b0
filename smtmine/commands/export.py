"""Mined pairs in another format, or with a stricter cut, without mining again."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from smtmine.formats.files.bad_records import listing_beside, reading
from smtmine.formats.files.table import one_line
from smtmine.formats.files.text_files import StrPath, write_text
from smtmine.formats.parallel.prefix import write_sides
from smtmine.formats.parallel.tmx import write_tmx
from smtmine.formats.run.pairs import Pair, read_pairs, write_json_lines
from smtmine.pipeline.mine.training_text import training_batches
from smtmine.runtime.choices import Case, ExportFormat
from smtmine.settings.export import ExportSettings
from smtmine.text.batches import tokenized_batches
from smtmine.text.tokens import Tokenizer


@dataclass(frozen=True)
class Exported:
    read: int
    written: int


def export(
    pairs: StrPath,
    *,
    src_lang: str,
    tgt_lang: str,
    out: StrPath,
    format: ExportFormat = ExportSettings.format,
    min_confidence: float = ExportSettings.min_confidence,
    case: Case = ExportSettings.case,
    tokenized: bool = False,
    encoding: str | None = None,
    skip_bad: bool = False,
    jobs: int | None = None,
) -> Exported:
    """Write the rows of a pairs.tsv whose confidence is at least `min_confidence`.

    `tmx` and `jsonl` go to the file `out`; `text` (as mined) and `moses` (tokenised, cased,
    escaped, without repeats) go to `out.SRC` and `out.TGT`.
    """
    settings = ExportSettings(**locals())
    read = written = 0

    def confident(rows: Iterable[Pair]) -> Iterator[Pair]:
        nonlocal read, written
        for pair in rows:
            read += 1
            if pair.confidence >= min_confidence:
                written += 1
                yield pair

    with reading(listing_beside(out), settings) as options:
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
