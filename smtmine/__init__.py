"""Mine Moses training data from comparable corpora.

Each command is one of the functions below. They are imported on first use, so that importing the
package loads nothing heavy. What is not exported here can change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from smtmine.runtime.choices import InputOptions, ModelAOptions
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.runtime.version import VERSION as __version__

if TYPE_CHECKING:
    from smtmine.commands.adaptation import adapt
    from smtmine.commands.alignment import align_corpus, symmetrize
    from smtmine.commands.compilation import compile_kernels
    from smtmine.commands.demo import demo
    from smtmine.commands.evaluation import (
        evaluate_bleu,
        evaluate_links,
        evaluate_pairs,
        evaluate_precision,
        sample_pairs,
    )
    from smtmine.commands.export import export
    from smtmine.commands.extraction import extract_pairs
    from smtmine.commands.induction import induce_lexicon
    from smtmine.commands.language_model import score_lm, train_lm
    from smtmine.commands.mining import mine
    from smtmine.commands.prepare import clean, detokenize, tokenize
    from smtmine.commands.reporting import draw_report
    from smtmine.commands.retrieval import retrieve_candidates
    from smtmine.commands.scoring import Scorer, score_pairs
    from smtmine.commands.selection import select
    from smtmine.commands.training import train
    from smtmine.commands.translation import build_tables, translate, tune

_MODULES = {
    "Scorer": "scoring",
    "adapt": "adaptation",
    "align_corpus": "alignment",
    "build_tables": "translation",
    "clean": "prepare",
    "compile_kernels": "compilation",
    "demo": "demo",
    "detokenize": "prepare",
    "draw_report": "reporting",
    "evaluate_bleu": "evaluation",
    "evaluate_links": "evaluation",
    "evaluate_pairs": "evaluation",
    "evaluate_precision": "evaluation",
    "export": "export",
    "extract_pairs": "extraction",
    "induce_lexicon": "induction",
    "mine": "mining",
    "retrieve_candidates": "retrieval",
    "sample_pairs": "evaluation",
    "score_lm": "language_model",
    "score_pairs": "scoring",
    "select": "selection",
    "symmetrize": "alignment",
    "tokenize": "prepare",
    "train": "training",
    "train_lm": "language_model",
    "translate": "translation",
    "tune": "translation",
}

__all__ = [
    "InputError",
    "InputOptions",
    "ModelAOptions",
    "Scorer",
    "SmtmineError",
    "__version__",
    "adapt",
    "align_corpus",
    "build_tables",
    "clean",
    "compile_kernels",
    "demo",
    "detokenize",
    "draw_report",
    "evaluate_bleu",
    "evaluate_links",
    "evaluate_pairs",
    "evaluate_precision",
    "export",
    "extract_pairs",
    "induce_lexicon",
    "mine",
    "retrieve_candidates",
    "sample_pairs",
    "score_lm",
    "score_pairs",
    "select",
    "symmetrize",
    "tokenize",
    "train",
    "train_lm",
    "translate",
    "tune",
]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'smtmine' has no attribute {name!r}")
    return getattr(import_module(f"smtmine.commands.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
