"""From a finished run to a training set or another format, without mining again."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from operator import attrgetter

from smtmine.curate.counting import counted
from smtmine.curate.dedupe import without_near_duplicates
from smtmine.curate.splits import BARS, hold_out
from smtmine.formats.files.bad_records import listing_beside, reading
from smtmine.formats.files.text_files import StrPath
from smtmine.formats.run.mined import MinedPair
from smtmine.formats.run.spreadsheet import write_workbook
from smtmine.formats.stores.spool import Spool
from smtmine.pipeline.export.source import Source
from smtmine.pipeline.export.writer import Writer
from smtmine.runtime.choices import Case, ExportFormat
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.runtime.progress import log
from smtmine.settings.export import ExportSettings


@dataclass(frozen=True)
class Exported:
    """How many pairs `export` read and wrote, and why it left some out."""

    read: int
    written: int  # in all sets together
    near_duplicates: int = 0
    withheld: int = 0  # from training, because they would give dev or test away
    sets: dict[str, int] = field(default_factory=dict)  # the sizes of train, dev and test
    terms: int = 0  # rows of terms.tsv that were written


def export(
    pairs: StrPath,
    *,
    src_lang: str | None = None,
    tgt_lang: str | None = None,
    out: StrPath,
    format: ExportFormat = ExportSettings.format,
    min_confidence: float = ExportSettings.min_confidence,
    min_closeness: float = ExportSettings.min_closeness,
    dedupe: bool = False,
    split: Mapping[str, int] | str | None = None,
    case: Case = ExportSettings.case,
    tokenized: bool = False,
    encoding: str | None = None,
    skip_bad: bool = False,
    jobs: int | None = None,
) -> Exported:
    """Write the pairs of a run's folder, or of a pairs.tsv, that reach both thresholds.

    `tmx`, `jsonl` and `xlsx` go to the file `out`. `text` (normalised) and `moses` (tokenised,
    cased, escaped, without repeats) go to `out.SRC` and `out.TGT`. `xlsx` also takes a terms.tsv.

    `dedupe` keeps the best of pairs that are near copies. `split`, such as
    `{"dev": 500, "test": 500}`, writes `out.train.*`, `out.dev.*` and `out.test.*`.
    """
    settings = ExportSettings(**locals())
    with reading(listing_beside(out), settings) as options:
        return _Export(settings, Source(settings, options)).run()


class _Export:
    """One export. Each step passes the pairs on as a stream, and counts them."""

    def __init__(self, settings: ExportSettings, source: Source) -> None:
        self._settings, self._source, self._writer = settings, source, Writer(settings, source)
        self._counts: Counter[str] = Counter()

    def run(self) -> Exported:
        settings, source, counts = self._settings, self._source, self._counts
        self._check()
        terms = source.terms() if settings.format == "xlsx" and not settings.split else None
        terms = terms and terms._replace(rows=counted(terms.rows, counts, "terms"))
        if terms and not source.has_pairs:
            write_workbook(settings.out, [terms])
            return Exported(0, 0, terms=counts["terms"])
        pairs = filter(self._passes, counted(source.pairs(), counts, "read"))
        if settings.split:
            sets = self._write_split(pairs)
            written, withheld = sum(sets.values()), counts["passed"] - counts["usable"]
            withheld -= sum(settings.split_sizes.values())
        else:
            sets, withheld = {}, 0
            written = self._writer.write(settings.out, self._distinct(pairs), terms)
        copies = counts["usable"] - counts["distinct"]
        return Exported(counts["read"], written, copies, withheld, sets, counts["terms"])

    def _check(self) -> None:
        settings, source = self._settings, self._source
        needs_pairs = settings.dedupe or settings.split or settings.min_closeness
        if not source.has_pairs and (settings.format != "xlsx" or needs_pairs):
            raise InputError(source.path, "terms take only --format xlsx and --min-confidence")
        if settings.min_closeness and not source.has_closeness:
            raise InputError(
                source.path,
                "--min-closeness needs the evidence.tsv that lies beside a run's pairs.tsv, and "
                "there is none for these pairs. Runs of 0.2.0 and earlier lack it; mine again",
            )

    def _passes(self, pair: MinedPair) -> bool:
        is_close = (pair.closeness or 0) >= self._settings.min_closeness
        return is_close and pair.confidence >= self._settings.min_confidence

    def _distinct(self, pairs: Iterable[MinedPair]) -> Iterator[MinedPair]:
        pairs = counted(pairs, self._counts, "usable")
        if self._settings.dedupe:
            sides = attrgetter("src_text", "tgt_text")
            pairs = without_near_duplicates(pairs, sides, _quality, self._source.langs)
        return counted(pairs, self._counts, "distinct")

    def _write_split(self, pairs: Iterable[MinedPair]) -> dict[str, int]:
        """Near-duplicates go after the split, because they show which articles are reprints."""
        with Spool[MinedPair]() as spool:
            for pair in counted(pairs, self._counts, "passed"):
                spool.add(pair)
            if not self._source.has_closeness:
                log.warning("these pairs have no closeness, so dev and test may hold loose ones")
            split = hold_out(spool, self._settings.split_sizes, self._source.langs)
            if split.bar != BARS[0]:
                log.warning(f"too few pairs have {BARS[0]}; dev and test have {split.bar}")
            training = self._distinct(_or_error(split.training))
            return self._writer.write_sets({"train": training, **split.held_out})


def _quality(pair: MinedPair) -> float:
    return pair.confidence * (1 if pair.closeness is None else pair.closeness)


def _or_error(training: Iterator[MinedPair]) -> Iterator[MinedPair]:
    if not (first := next(training, None)):
        raise SmtmineError(
            "too few pairs for --split: once the articles of dev and test are held out, none is "
            "left to train on. Ask for fewer, or mine more text"
        )
    yield first
    yield from training
