"""The score command: a confidence for each pair that the user already has."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from typing import NamedTuple

from scipy.special import expit

from smtmine.commands.in_memory import Pairs, checked_pairs
from smtmine.confidence.model import REASONS
from smtmine.extract.interface import MAX_TOKENS
from smtmine.formats.files.bad_records import listing_beside, reading
from smtmine.formats.files.text_files import ReadOptions, StrPath, write_text
from smtmine.formats.parallel.pair_rows import PairRows
from smtmine.formats.parallel.reader import PairRepairer
from smtmine.pipeline.mine.lines import judge_lines
from smtmine.pipeline.model.folder import Model
from smtmine.runtime.choices import InputOptions
from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.progress import log
from smtmine.settings.mining import ScoreSettings
from smtmine.text.batches import in_batches, tokenize_pairs


class ScoredPair(NamedTuple):
    """A pair as it was judged, that is, after repair, with the columns of `score --explain`."""

    src_text: str
    tgt_text: str
    confidence: float
    closeness: float
    reason: str


class Scorer:
    """A model that is loaded once, and then scores any number of lists of pairs.

    `model` is a folder from `train`, or a run's `model/`. The languages, if given, must be its own.
    """

    def __init__(
        self,
        model: StrPath,
        *,
        src_lang: str | None = None,
        tgt_lang: str | None = None,
        tokenized: bool = False,
        jobs: int | None = None,
    ) -> None:
        self._model, self._jobs = Model.load(model, src_lang, tgt_lang), jobs
        self._tokenizers = self._model.tokenizers(tokenized)
        self._has_scored = False
        if not self._model.about.has_networks:
            log.warning(self._model.why_untrained)

    def score(self, pairs: Pairs) -> list[ScoredPair]:
        """Score each (source, target) pair as the `score` command does, and keep their order."""
        repairer = PairRepairer(ReadOptions(tokenized=self._tokenizers[0].tokenized))
        repaired = (repairer.pair(*pair) for pair in checked_pairs("pairs", pairs))
        return [scored for batch in in_batches(repaired) for scored in self._score_batch(batch)]

    def _score_batch(self, pairs: Sequence[tuple[str, str]]) -> list[ScoredPair]:
        text = tokenize_pairs(pairs, *self._tokenizers)
        if not self._has_scored:
            self._model.warn_if_raw(text.src, text.tgt)
            self._has_scored = True
        table = judge_lines(self._model, text, self._jobs)
        figures = expit(table["log_odds"]).tolist(), table["closeness"].tolist()
        rows = zip(pairs, *figures, table["reason"], strict=True)
        return [ScoredPair(*pair, sure, close, REASONS[why]) for pair, sure, close, why in rows]


def score_pairs(
    pairs: StrPath = "-",
    *,
    model: StrPath,
    out: StrPath = "-",
    src_lang: str | None = None,
    tgt_lang: str | None = None,
    explain: bool = False,
    tokenized: bool = False,
    jobs: int | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    input_options: InputOptions | None = None,
) -> int:
    """Add to each row of parallel text the probability that it is a translation; count the rows.

    With `explain`, the closeness and a one-word reason follow, and the reasons are counted.
    Lines stream through in order, and each one's confidence depends on nothing but itself.
    """
    settings = ScoreSettings(**locals())
    if not isinstance(pairs, str | PathLike):
        raise SmtmineError("score_pairs reads a file; for a list, use Scorer(model).score(pairs)")
    scorer = Scorer(model, src_lang=src_lang, tgt_lang=tgt_lang, tokenized=tokenized, jobs=jobs)
    reasons: Counter[str] = Counter()
    with (
        reading(listing_beside(out), settings) as options,
        write_text(out) as file,
    ):
        options = replace(options, tokenized=scorer._tokenizers[0].tokenized)
        rows = PairRows(pairs, scorer._model.langs, options)
        for lines, sides in rows.batches():
            scored = scorer._score_batch(sides)
            columns = {
                "confidence": [f"{pair.confidence:.4f}" for pair in scored],
                "closeness": [f"{pair.closeness:.4f}" for pair in scored],
                "reason": [pair.reason for pair in scored],
            }
            reasons.update(columns["reason"])
            shown = columns if explain else {"confidence": columns["confidence"]}
            file.writelines(rows.with_columns(lines, shown))
            file.flush()
    if too_long := reasons["length"]:
        log.warning(f"{too_long:,} pairs have a side of over {MAX_TOKENS} tokens, and got 0")
    if explain:
        log.info(f"reasons: {', '.join(f'{name} {n:,}' for name, n in reasons.most_common())}")
    return reasons.total()
