"""Mine Moses training data from comparable corpora.

Each command is one of the functions below. They are imported on first use, so that importing the
package loads nothing heavy. What is not exported here can change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from smtmine.runtime.choices import ModelAOptions
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.runtime.version import VERSION as __version__

if TYPE_CHECKING:
    from smtmine.pipeline.adaptation import adapt
    from smtmine.pipeline.alignment import align_corpus
    from smtmine.pipeline.demo import demo
    from smtmine.pipeline.export import export
    from smtmine.pipeline.extract_command import extract_pairs
    from smtmine.pipeline.induction import induce_lexicon
    from smtmine.pipeline.language_model import score_lm, train_lm
    from smtmine.pipeline.links import evaluate_links, symmetrize
    from smtmine.pipeline.mining import mine
    from smtmine.pipeline.pair_scores import evaluate_pairs
    from smtmine.pipeline.preparation import clean, detokenize, tokenize
    from smtmine.pipeline.reporting import draw_report
    from smtmine.pipeline.retrieve_command import retrieve_candidates
    from smtmine.pipeline.score_command import score_pairs
    from smtmine.pipeline.seeding import train
    from smtmine.pipeline.translation import build_tables, translate, tune
    from smtmine.pipeline.translation_scores import evaluate_bleu

_MODULES = {
    "adapt": "adaptation",
    "align_corpus": "alignment",
    "build_tables": "translation",
    "clean": "preparation",
    "demo": "demo",
    "detokenize": "preparation",
    "draw_report": "reporting",
    "evaluate_bleu": "translation_scores",
    "evaluate_links": "links",
    "evaluate_pairs": "pair_scores",
    "export": "export",
    "extract_pairs": "extract_command",
    "induce_lexicon": "induction",
    "mine": "mining",
    "retrieve_candidates": "retrieve_command",
    "score_lm": "language_model",
    "score_pairs": "score_command",
    "symmetrize": "links",
    "tokenize": "preparation",
    "train": "seeding",
    "train_lm": "language_model",
    "translate": "translation",
    "tune": "translation",
}

__all__ = [
    "InputError",
    "ModelAOptions",
    "SmtmineError",
    "__version__",
    "adapt",
    "align_corpus",
    "build_tables",
    "clean",
    "demo",
    "detokenize",
    "draw_report",
    "evaluate_bleu",
    "evaluate_links",
    "evaluate_pairs",
    "export",
    "extract_pairs",
    "induce_lexicon",
    "mine",
    "retrieve_candidates",
    "score_lm",
    "score_pairs",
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
    return getattr(import_module(f"smtmine.pipeline.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
