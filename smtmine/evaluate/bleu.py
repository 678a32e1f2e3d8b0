"""BLEU and chrF with their paired bootstrap test (Koehn 2004), all by sacreBLEU."""

from collections.abc import Sequence
from dataclasses import dataclass

from sacrebleu.metrics import BLEU, CHRF
from sacrebleu.metrics.base import Metric
from sacrebleu.significance import PairedTest

from smtmine.runtime.errors import SmtmineError
from smtmine.text.languages import is_chinese_variety, language, note_if_unknown

Lines = Sequence[str]

_BY_CHARACTER = frozenset(["Jpan", "Kore", "Hang", "Thai", "Laoo", "Khmr", "Mymr", "Tibt"])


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
    if tokenize is None:
        tokenize = _tokenizer_for(lang) if lang else "13a"
    try:
        return BLEU(lowercase=lowercase, tokenize=tokenize, force=True)
    except (ImportError, RuntimeError) as error:
        raise SmtmineError(" ".join(str(error).split())) from None


def _tokenizer_for(lang: str) -> str:
    """Characters where spaces do not mark words; sacreBLEU's Japanese and Korean need MeCab."""
    note_if_unknown(lang)
    if is_chinese_variety(lang):
        return "zh"
    return "char" if language(lang).script in _BY_CHARACTER else "13a"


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
