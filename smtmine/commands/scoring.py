"""The score command: a confidence for each pair that the user already has."""

from collections import Counter
from dataclasses import replace

from scipy.special import expit

from smtmine.confidence.model import REASONS
from smtmine.extract.interface import MAX_TOKENS
from smtmine.formats.files.bad_records import listing_beside, reading
from smtmine.formats.files.text_files import StrPath, write_text
from smtmine.formats.parallel.pair_rows import PairRows
from smtmine.pipeline.mine.lines import judge_lines
from smtmine.pipeline.model.folder import Model
from smtmine.runtime.choices import InputOptions
from smtmine.runtime.progress import log
from smtmine.settings.mining import ScoreSettings
from smtmine.text.batches import tokenize_pairs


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
    loaded = Model.load(model, src_lang, tgt_lang)
    tokenizers = loaded.tokenizers(tokenized)
    if not loaded.about.has_networks:
        log.warning(loaded.why_untrained)
    reasons: Counter[str] = Counter()
    with (
        reading(listing_beside(out), settings) as options,
        write_text(out) as file,
    ):
        options = replace(options, tokenized=tokenizers[0].tokenized)
        rows = PairRows(pairs, (loaded.about.src_lang, loaded.about.tgt_lang), options)
        for lines, sides in rows.batches():
            text = tokenize_pairs(sides, *tokenizers)
            if not reasons:
                loaded.warn_if_raw(text.src, text.tgt)
            table = judge_lines(loaded, text, jobs)
            columns = {
                "confidence": list(map("{:.4f}".format, expit(table["log_odds"]))),
                "closeness": list(map("{:.4f}".format, table["closeness"])),
                "reason": [REASONS[reason] for reason in table["reason"]],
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
