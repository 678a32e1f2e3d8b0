"""The files that `train-model.perl` makes of a linked corpus."""

from contextlib import ExitStack
from pathlib import Path

from smtmine.formats.files.text_files import write_text
from smtmine.formats.moses.default_ini import GLUE_FILE, PHRASE_TABLE, REORDERING_TABLE, RULE_TABLE
from smtmine.formats.moses.phrase_table import GLUE_GRAMMAR, Entries, reordering_lines, table_lines
from smtmine.moses.counting import TableCounter
from smtmine.moses.extraction import Grammar
from smtmine.moses.lexical import WordTable
from smtmine.runtime.arrays import Ints
from smtmine.runtime.threads import chunks, ordered_map
from smtmine.settings.translation import CountingSettings
from smtmine.text.corpus import Bitext, Links

_EMPTY_WORD = "NULL"
_BLOCK = 1 << 16


def write_tables(
    folder: Path,
    bitext: Bitext,
    links: Links,
    *,
    hierarchical: bool = False,
    memory: int = CountingSettings.memory,
    jobs: int | None = None,
) -> int:
    """Write the tables of Moses-ready text; return the number of phrase pairs or rules."""
    counter = TableCounter(bitext, links, Grammar(hierarchical))

    def printed(entries: Entries) -> tuple[int, list[Ints]]:
        tables = [table_lines(entries, counter.src, counter.tgt, hierarchical)]
        if not hierarchical:
            tables.append(reordering_lines(entries, counter.src, counter.tgt))
        return len(entries), tables

    total = 0
    with ExitStack() as stack:
        names = [RULE_TABLE] if hierarchical else [PHRASE_TABLE, REORDERING_TABLE]
        files = [stack.enter_context(write_text(folder / name)) for name in names]
        spill = stack.enter_context(counter.spill(memory, jobs))
        for size, tables in ordered_map(printed, counter.batches(spill), spill.jobs):
            total += size
            for file, lines in zip(files, tables, strict=True):
                file.buffer.write(lines.data)
    if hierarchical:
        with write_text(folder / GLUE_FILE) as file:
            file.write(GLUE_GRAMMAR)
    _write_lexical_tables(folder, counter.word_table, bitext)
    return total


def _write_lexical_tables(folder: Path, table: WordTable, bitext: Bitext) -> None:
    src_words = [*bitext.src.vocabulary.words, _EMPTY_WORD]
    tgt_words = [*bitext.tgt.vocabulary.words, _EMPTY_WORD]
    with write_text(folder / "lex.f2e") as f2e, write_text(folder / "lex.e2f") as e2f:
        for start, stop in chunks(len(table.keys), _BLOCK):
            columns = (column[start:stop].tolist() for column in table)
            for key, direct, inverse in zip(*columns, strict=True):
                src, tgt = src_words[key >> 32], tgt_words[key & 0xFFFFFFFF]
                f2e.write(f"{tgt} {src} {direct:.7f}\n")
                e2f.write(f"{src} {tgt} {inverse:.7f}\n")
