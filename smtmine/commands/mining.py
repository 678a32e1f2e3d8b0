"""The main job: from two collections and a seed to an output folder."""

from __future__ import annotations

import weakref
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from smtmine.commands.in_memory import Documents, Pairs, temporary_files
from smtmine.formats.files.text_files import StrPath
from smtmine.formats.run.mined import PAIRS, MinedPair, evidence_for, read_mined_pairs
from smtmine.pipeline.mine.archive import Archive
from smtmine.pipeline.mine.batches import mine_first_batch, mine_later_batch
from smtmine.pipeline.mine.run import open_run
from smtmine.pipeline.steps.workspace import Workspace
from smtmine.runtime.choices import (
    Bm25Engine,
    Case,
    DateOrder,
    InputOptions,
    Method,
    ModelAOptions,
    Preset,
)
from smtmine.runtime.errors import SmtmineError
from smtmine.settings.mining import MineSettings


@dataclass(frozen=True)
class MiningSummary:
    """What a run found. If `mine` had no `out`, `folder` is deleted along with this object."""

    folder: Path
    sentences: int
    fragments: int
    expected_precision: float | None  # None if nothing was found
    rounds: int  # 0 with `append`
    repairs: dict[str, int] = field(default_factory=dict)  # of the input, by kind
    close_share: float | None = None  # the expected share of close pairs
    batches: int = 1  # in the folder; its pairs and the figures above are those of all batches
    added: int = 0  # the pairs that this call wrote

    def read_pairs(self) -> Iterator[MinedPair]:
        """Yield a named tuple for each pair, with the columns of pairs.tsv and `closeness`."""
        path = self.folder / PAIRS
        yield from read_mined_pairs(path, evidence_for(path))


def mine(
    src: StrPath | Documents,
    tgt: StrPath | Documents | None = None,
    *,
    src_lang: str,
    tgt_lang: str,
    out: StrPath | None = None,
    seed: StrPath | Pairs | None = None,
    model: StrPath | None = None,
    lexicon: StrPath | Pairs | None = None,
    append: bool = False,
    relearn: bool = False,
    method: Method = MineSettings.method,
    as_published: bool = False,
    precision: float | None = None,
    min_confidence: float | None = None,
    min_closeness: float = MineSettings.min_closeness,
    document_pairs: StrPath | None = None,
    rounds: int = MineSettings.rounds,
    days: int = MineSettings.days,
    preset: Preset = MineSettings.preset,
    bm25: Bm25Engine = MineSettings.bm25,
    model_a: ModelAOptions | None = None,
    rule_table: StrPath | None = None,
    case: Case = MineSettings.case,
    tokenized: bool = False,
    scheduler: str | None = None,
    jobs: int | None = None,
    encoding: str | None = None,
    date_order: DateOrder | None = None,
    skip_bad: bool = False,
    input_options: InputOptions | None = None,
) -> MiningSummary:
    """Mine the collections `src` and `tgt`, and write Moses files and a report into `out`.

    Without `tgt`, `src` is one crawl of both languages, and its paragraphs are sorted by language.

    It starts from `seed` (parallel text), `lexicon` (a word list) or `model`, from several of
    them, or from none. `precision` is 0.95, or 0 with `as_published`, and `min_confidence` is 0.5
    unless `precision` is 0. A pair with less than `min_closeness` is trimmed to its close parts.
    Called again with the same `out`, it redoes only what changed input or settings touch.
    Without `out`, the files go to a temporary folder.

    With `append`, the articles that the finished run in `out` lacks are mined with its settings and
    its model, and their pairs follow the earlier ones. `relearn` first trains on the sure pairs.

    A string is always a path. A collection may also be an iterable of texts or of dictionaries,
    and `seed` and `lexicon` may be iterables of (source, target) pairs.
    """
    given = dict(locals())
    with temporary_files() as files, ExitStack() as cleanup:
        sides = ("src",) if tgt is None else ("src", "tgt")
        given |= {name: files.collection(name, given[name]) for name in sides}
        given |= {name: files.pairs(name, given[name]) for name in ("seed", "lexicon")}
        if out is None and append:
            raise SmtmineError("append=True needs `out`, the folder of the run to add to")
        if out is None:
            given["out"] = cleanup.enter_context(TemporaryDirectory(prefix="smtmine-"))
        summary = _mine(MineSettings(**given))
        weakref.finalize(summary, cleanup.pop_all().close)
    return summary


def _mine(settings: MineSettings) -> MiningSummary:
    out, rounds = Path(settings.out), 0
    if settings.as_published:  # the papers make one pass, and our confidence would steer the next
        settings = replace(settings, rounds=1)
    if settings.append:
        with Workspace(out):  # which completes the output of a run that was killed at its end
            settings = Archive.open(out).settings_for(settings)
    with open_run("mine", settings) as run:
        if settings.append:
            whole = mine_later_batch(run, settings, Archive.open(out))
        else:
            whole, rounds = mine_first_batch(run)
    return MiningSummary(
        out,
        whole.output["sentences"],
        whole.output["fragments"],
        whole.expected_precision,
        rounds,
        dict(run.inputs.repairs),
        whole.close_share,
        batches=len(whole.batches),
        added=run.record.output.get("pairs", 0),
    )
