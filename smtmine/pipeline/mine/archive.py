"""The folder `archive/` of a run, which holds all that `--append` needs besides the output.

    archive.json        the format version, the run's settings and its calibration
    batch-N/src, tgt    the tokenised articles of batch N, as `Parts`
    batch-N/used.npy    the text that its pairs have used; see `used_text`

The folder of a finished batch never changes.
"""

from __future__ import annotations

from dataclasses import asdict, dataclass, field, fields, replace
from functools import reduce
from operator import add
from pathlib import Path
from typing import Any

import numpy as np

from smtmine.confidence.cut import Cut
from smtmine.formats.files.versioned import read_versioned, write_versioned
from smtmine.formats.run.run_record import RunRecord, check_complete, read_run_record
from smtmine.formats.stores.array_folder import map_array, save_arrays
from smtmine.formats.stores.parts import Parts
from smtmine.pipeline.mine.job import SIDES
from smtmine.pipeline.mine.used_text import Uses
from smtmine.pipeline.model.coverage import check_model_languages
from smtmine.pipeline.steps.manifest import digest
from smtmine.runtime.choices import InputOptions, ModelAOptions
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.runtime.progress import log
from smtmine.settings.mining import MineSettings, RunSettings

_FORMAT = 1
_FOLDER, _INDEX = "archive", "archive/archive.json"
_FIXED = (  # the settings that all batches share
    *("method", "as_published", "model_a", "precision", "min_confidence", "min_closeness"),
    *("days", "preset", "bm25", "case", "tokenized"),
)
_USUAL = "encoding", "date_order", "rule_table"  # the first batch's, unless a later one has its own
_SETTINGS = *_FIXED, *_USUAL, "input_options"
_OLD_RELEASE = (
    "this run has no archive/ to add to. Release 0.2.0 and earlier ones kept none. Mine its "
    "articles once more without --append (--model {} saves the training), and then append to that"
)


@dataclass(frozen=True)
class Index:
    """This is the content of archive.json: what all batches share, and a hash of each batch."""

    settings: dict[str, Any]
    shift: float  # of all log odds; see `calibration`
    batches: list[str] = field(default_factory=list)  # a hash of the content of each

    @staticmethod
    def of(settings: RunSettings, cut: Cut, shift: float) -> Index:
        """Make the index of a run that has no batch yet."""
        rules = settings.rule_table and Path(settings.rule_table).absolute()
        values = asdict(replace(settings, **asdict(cut), rule_table=rules))
        return Index({name: values[name] for name in _SETTINGS}, shift)

    def write_batch(self, draft: Path, sides: tuple[Parts, Parts], used: Uses) -> None:
        """Write the next batch and the index that lists it into the draft of an output folder."""
        folder = _batch_folder(draft, len(self.batches) + 1)
        for name, parts in zip(SIDES, sides, strict=True):
            parts.save(folder / name)
        save_arrays(folder, used=used)
        batches = [*self.batches, digest([parts.key for parts in sides])[:20]]
        write_versioned(draft / _INDEX, _FORMAT, asdict(replace(self, batches=batches)), indent=2)


@dataclass(frozen=True)
class Archive:
    """This is a finished run of `mine`, opened so that a batch can be added to it."""

    out: Path
    index: Index
    record: RunRecord
    sides: tuple[Parts, Parts]
    used: Uses

    @staticmethod
    def open(out: Path) -> Archive:
        """Open the run in `out`, or say why nothing can be added to it."""
        check_complete(out)
        if not (out / "run.json").is_file():
            raise InputError(
                out, "holds no finished run to add to; leave out --append to start one"
            )
        record = read_run_record(out / "run.json")
        if record.command != "mine":
            raise InputError(out, f"holds a run of {record.command}; --append adds to one of mine")
        if not (record.batches and (out / _INDEX).is_file()):
            raise InputError(out, _OLD_RELEASE.format(out / "model"))
        index = read_versioned(out / _INDEX, _FORMAT, Index)
        if len(index.batches) != len(record.batches):
            raise InputError(out / _INDEX, "does not list the same batches as run.json")
        if lacking := set(_SETTINGS) - index.settings.keys():
            raise InputError(out / _INDEX, f"is damaged: it lacks the setting {min(lacking)}")
        folders = {_batch_folder(out, k): key for k, key in enumerate(index.batches, 1)}
        try:
            src, tgt = (
                reduce(add, (Parts.open(f / side, f"{key}/{side}") for f, key in folders.items()))
                for side in SIDES
            )
            src.check()
            tgt.check()
            used = np.concatenate([np.array(map_array(folder, "used")) for folder in folders])
        except (OSError, ValueError, EOFError) as error:
            raise InputError(out / _FOLDER, f"is damaged ({error}); restore it") from None
        return Archive(out, index, record, (src, tgt), used)

    @property
    def _langs(self) -> tuple[str, str]:
        return self.record.src_lang, self.record.tgt_lang

    def settings_for(self, given: MineSettings) -> MineSettings:
        """Fill in the run's own settings, and refuse any that the user wants otherwise."""
        stored = self.index.settings
        own = {name: stored[name] for name in _FIXED}
        own["model_a"] = own["model_a"] and ModelAOptions(**own["model_a"])
        for name, value in own.items():
            if getattr(given, name) not in (value, getattr(MineSettings, name)):
                flag = "Model A's options" if name == "model_a" else f"--{name.replace('_', '-')}"
                raise SmtmineError(
                    f"--append keeps the settings of the run, which has {value} for {flag}: "
                    "leave that out, or mine into another folder"
                )
        if given.seed or given.lexicon or given.model:
            log.warning("--append uses the run's model, and ignores --seed, --lexicon and --model")
        own |= {name: getattr(given, name) or stored[name] for name in _USUAL}
        options = InputOptions(**stored["input_options"] or {})
        own["input_options"] = replace(options, **_not_default(given.input_options))
        check_model_languages(self.out, self._langs, (given.src_lang, given.tgt_lang))
        own["src_lang"], own["tgt_lang"] = self._langs  # as the names of the files spell them
        return replace(given, **own, seed=None, lexicon=None, model=self.out / "model")


def refuse_to_overwrite_batches(out: Path) -> None:
    """Refuse a new run in a folder with added batches, since their input files may be gone."""
    if _batch_folder(out, 2).exists():
        raise InputError(
            out,
            "holds a run with added batches, which a new run would replace: add to it with "
            "mine --append, choose another --out, or delete its archive/ and batches/",
        )


def _batch_folder(out: Path, number: int) -> Path:
    return out / _FOLDER / f"batch-{number}"


def _not_default(options: InputOptions | None) -> dict[str, Any]:
    values = ((each, getattr(options, each.name, each.default)) for each in fields(InputOptions))
    return {each.name: value for each, value in values if value != each.default}
