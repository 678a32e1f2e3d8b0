"""This module turns `--method` and its options into an extractor. A new one is registered here."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import get_args

import numpy as np

from smtmine.extract.interface import Candidates, Extractor, Spans
from smtmine.formats.files.text_files import StrPath
from smtmine.lm import LanguageModel
from smtmine.pipeline.model.folder import Model
from smtmine.pipeline.steps.manifest import fingerprint
from smtmine.runtime.choices import Method, ModelAOptions
from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.progress import log
from smtmine.settings.mining import ExtractionSettings

_loading = threading.Lock()


@dataclass(frozen=True)
class Extraction:
    """This is the method of extraction that the user chose, with its checked options."""

    method: Method = "auto"
    model_a: ModelAOptions = field(default_factory=ModelAOptions)
    rule_table: Path | None = None
    rules_key: str | None = None
    as_published: bool = False  # on every candidate, and with every span that it finds
    min_closeness: float = 0.0

    @staticmethod
    def of(settings: ExtractionSettings, readable: Callable[[StrPath], Path]) -> Extraction:
        """Check the settings. `readable` gives a path at which a file can be read twice."""
        method, model_a, as_published = settings.method, settings.model_a, settings.as_published
        rule_table = None if settings.rule_table is None else readable(settings.rule_table)
        if method not in get_args(Method):
            raise SmtmineError(f"the method {method!r} is none of {', '.join(get_args(Method))}")
        if as_published and not Extraction(method).is_published:
            raise SmtmineError(f"--as-published goes with a published --method, not with {method}")
        if model_a is not None and method != "model-a":
            log.warning(
                "--reverse, --min-length, --max-holes and --max-stop-words go with "
                f"--method model-a, and are ignored under {method}"
            )
            model_a = None
        if rule_table and method != "force-decode":
            raise SmtmineError("--rule-table goes with --method force-decode")
        rules, key = (
            (rule_table.absolute(), fingerprint(rule_table)) if rule_table else (None, None)
        )
        filters = model_a or ModelAOptions()
        return Extraction(method, filters, rules, key, as_published, settings.min_closeness)

    @property
    def is_published(self) -> bool:
        return self.method not in ("auto", "sentences")

    def key(self) -> object:
        """Return the options that the spans of a published method depend on, for a step's key."""
        return [self.method, asdict(self.model_a), self.rules_key, self.as_published]


def published_spans(
    model: Model, model_key: str, extraction: Extraction, candidates: Candidates
) -> Spans:
    """Run the published extractor on the candidates, in this thread."""
    with _loading:
        extractor = published_extractor(model, model_key, extraction)
    return extractor.extract(lowered(candidates), jobs=1)


def lowered(candidates: Candidates) -> Candidates:
    """Give the same candidates in lower case, without the sentences that take no part."""
    src, src_index = np.unique(candidates.src_index, return_inverse=True)
    tgt, tgt_index = np.unique(candidates.tgt_index, return_inverse=True)
    return Candidates(
        candidates.src.take(src).compacted().mapped(str.lower),
        candidates.tgt.take(tgt).compacted().mapped(str.lower),
        src_index.astype(np.int32),
        tgt_index.astype(np.int32),
    )


@lru_cache(maxsize=1)
def published_extractor(model: Model, _model_key: str, extraction: Extraction) -> Extractor:
    """Build the extractor, once in each process. The key tells apart models in one folder."""
    from smtmine.extract.published import force_decode, model_a, model_b, munteanu, pesa

    def language_model(side: str) -> LanguageModel:
        return LanguageModel(model.language_model(side))

    match extraction.method:
        case "model-a":
            filters = asdict(extraction.model_a)
            reverse = filters.pop("reverse")
            generated = language_model("src" if reverse else "tgt")
            return model_a.ModelA(
                model.aligner, generated, reverse=reverse, settings=model_a.Settings(**filters)
            )
        case "model-b":
            return model_b.ModelB(model.aligner, language_model("src"), language_model("tgt"))
        case "munteanu":
            return munteanu.Munteanu(model.bitext, model.links)
        case "pesa":
            return pesa.Pesa(model.aligner)
        case _ if extraction.rule_table:
            return force_decode.ForceDecoder.from_rule_table(extraction.rule_table)
        case _:
            return force_decode.ForceDecoder.from_seed(model.bitext, model.links, jobs=1)
