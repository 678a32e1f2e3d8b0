"""Writing pairs in each format of `export`."""

import json
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from pathlib import Path

from smtmine.curate.counting import counted
from smtmine.formats.files.table import one_line
from smtmine.formats.files.text_files import StrPath, packing_of, write_text
from smtmine.formats.parallel.prefix import write_sides
from smtmine.formats.parallel.tmx import write_tmx
from smtmine.formats.run.mined import MinedPair
from smtmine.formats.run.spreadsheet import Table, write_workbook
from smtmine.pipeline.export.source import Source
from smtmine.pipeline.mine.training_text import training_batches
from smtmine.runtime.errors import SmtmineError
from smtmine.settings.export import ExportSettings
from smtmine.text.batches import tokenized_batches
from smtmine.text.casing import Caser
from smtmine.text.variants import one_spelling


class Writer:
    """Writes the format that the settings ask for."""

    def __init__(self, settings: ExportSettings, source: Source) -> None:
        self._settings, self._source = settings, source

    def write(self, out: StrPath, pairs: Iterable[MinedPair], terms: Table | None = None) -> int:
        """Write one set of pairs, and return how many were written. Only xlsx takes `terms`."""
        source, format, counts = self._source, self._settings.format, Counter[str]()
        if format in ("moses", "text"):
            lines = self._moses_lines(pairs) if format == "moses" else self._text_lines(pairs)
            with write_sides(out, *source.langs) as write:
                write(counted(lines, counts, "written"))
            return counts["written"]
        records = counted(map(source.record, pairs), counts, "written")
        if format == "xlsx":
            sheet = Table("pairs", source.columns, (list(each.values()) for each in records))
            write_workbook(out, [terms, sheet] if terms else [sheet])
        elif format == "tmx":
            with write_text(out) as file:
                write_tmx(file, records, *source.langs)
        else:
            with write_text(out) as file:
                file.writelines(json.dumps(each, ensure_ascii=False) + "\n" for each in records)
        return counts["written"]

    def write_sets(self, sets: Mapping[str, Iterable[MinedPair]]) -> dict[str, int]:
        """Write `OUT.NAME.*` for each set. No earlier file is replaced until all are complete."""
        out, format = Path(self._settings.out), self._settings.format
        packing = packing_of(out)
        ending = "" if format in ("moses", "text") else f".{format}"
        stem = out.name.removesuffix(packing).removesuffix(ending)
        try:
            out.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(prefix=".smtmine-", dir=out.parent) as draft:
                written = {
                    name: self.write(Path(draft, f"{stem}.{name}{ending}{packing}"), pairs)
                    for name, pairs in sets.items()
                }
                _move_files(Path(draft), out.parent)
        except OSError as error:
            raise SmtmineError(f"cannot write {out}: {str(error.strerror).lower()}") from None
        return written

    def _text_lines(self, pairs: Iterable[MinedPair]) -> Iterator[tuple[str, str]]:
        src_lang, tgt_lang = self._source.langs
        lines = ((_plain(p.src_text, src_lang), _plain(p.tgt_text, tgt_lang)) for p in pairs)
        return filter(all, lines)

    def _moses_lines(self, pairs: Iterable[MinedPair]) -> Iterator[tuple[str, str]]:
        src, tgt = (tokenizer.with_all_capitals() for tokenizer in self._source.tokenizers)
        texts = ((one_line(pair.src_text), one_line(pair.tgt_text)) for pair in pairs)
        tokens = tokenized_batches(texts, src, tgt, self._settings.jobs)
        case, lower = self._settings.case, (src.lower, tgt.lower)
        for batch in training_batches(tokens, case, src.tokenized, lower, self._casers):
            yield from batch.lines

    @cached_property
    def _casers(self) -> tuple[Caser, Caser]:
        """The sets share them, so that dev and test are cased like the training set before them."""
        src, tgt = (Caser(self._settings.case, each.lower) for each in self._source.tokenizers)
        return src, tgt


def _plain(text: str, lang: str) -> str:
    """One spelling of each variant, no invisible characters, and single ordinary spaces."""
    return " ".join(one_spelling(text, lang).split())


def _move_files(draft: Path, folder: Path) -> None:
    """The old files all go first, so that a kill never leaves sets of two splits together."""
    targets = [folder / path.name for path in draft.iterdir()]
    for target in filter(Path.is_dir, targets):
        raise SmtmineError(f"cannot write {target}: it is a folder")
    for target in targets:
        target.unlink(missing_ok=True)
    for target in targets:
        (draft / target.name).replace(target)
