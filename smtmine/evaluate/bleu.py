"""BLEU and chrF with their paired bootstrap test (Koehn 2004), all by sacreBLEU."""

from collections.abc import Sequence
from dataclasses import dataclass

from sacrebleu.metrics import BLEU, CHRF
from sacrebleu.metrics.base import Metric
from sacrebleu.significance import PairedTest

from smtmine.runtime.errors import SmtmineError

Lines = Sequence[str]


@dataclass(frozen=True)
class MetricScore:
    """A score from 0 to 100, with sacreBLEU's signature of the settings behind it."""

    score: float
    signature: str
    baseline: float | None = None
    p_value: float | None = None  # of the difference from the baseline


@dataclass(frozen=True)
class TranslationScores:
    bleu: MetricScore
    chrf: MetricScore


def bleu_metric(lang: str = "", lowercase: bool = False, tokenize: str | None = None) -> Metric:
    """BLEU with the tokeniser that is named, or else that which suits the language."""
    if tokenize is None:  # sacreBLEU's own choice for Japanese and Korean needs MeCab
        tokenize = {"zh": "zh", "ja": "char", "ko": "char"}.get(lang, "13a")
    try:
        return BLEU(lowercase=lowercase, tokenize=tokenize, force=True)
    except (ImportError, RuntimeError) as error:
        raise SmtmineError(" ".join(str(error).split())) from None


def chrf_metric(lowercase: bool = False) -> Metric:
    return CHRF(lowercase=lowercase)


def measure(
    metric: Metric, translations: Lines, references: Sequence[Lines], baseline: Lines | None = None
) -> MetricScore:
    if baseline is None:
        score = metric.corpus_score(translations, references).score
        return MetricScore(score, str(metric.get_signature()))
    systems = [("baseline", baseline), ("system", translations)]
    signatures, results = PairedTest(systems, {"metric": metric}, references, test_type="bs")()
    [(name, signature)] = signatures.items()
    before, after = results[name]
    assert not isinstance(before, str)
    assert not isinstance(after, str)
    # With no difference at all, sacreBLEU's strict comparison would give the lowest p-value.
    p_value = 1.0 if after.score == before.score else after.p_value
    return MetricScore(after.score, str(signature), before.score, p_value)
