"""Scoring translations against references."""

from collections.abc import Sequence
from pathlib import Path

from smtmine.evaluate.bleu import TranslationScores, bleu_metric, chrf_metric, measure
from smtmine.formats.files import ReadOptions, read_lines
from smtmine.runtime.errors import InputError
from smtmine.text.tokens import base_language


def evaluate_bleu(
    translations: str | Path,
    references: str | Path | Sequence[str | Path],
    *,
    baseline: str | Path | None = None,
    tgt_lang: str = "",
    lowercase: bool = False,
    tokenize: str | None = None,
    encoding: str | None = None,
) -> TranslationScores:
    """BLEU and chrF of detokenised text; with `baseline`, also the p-value of the difference.

    `tokenize` names one of sacreBLEU's tokenisers; by default `tgt_lang` chooses it.
    """
    options = ReadOptions(encoding)
    lines = list(read_lines(translations, options))
    if not lines:
        raise InputError(translations, "there is nothing to score")

    def read_alongside(path: str | Path) -> list[str]:
        other = list(read_lines(path, options))
        if len(other) != len(lines):
            raise InputError(translations, f"has {len(lines)} lines, but {path} has {len(other)}")
        return other

    paths = [references] if isinstance(references, str | Path) else references
    wanted = [read_alongside(path) for path in paths]
    before = None if baseline is None else read_alongside(baseline)
    metrics = bleu_metric(base_language(tgt_lang), lowercase, tokenize), chrf_metric(lowercase)
    return TranslationScores(*(measure(metric, lines, wanted, before) for metric in metrics))
