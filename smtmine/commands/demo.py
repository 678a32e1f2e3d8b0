"""The main job on the bundled sample."""

from dataclasses import dataclass
from pathlib import Path

from smtmine.commands.mining import MiningSummary, mine
from smtmine.commands.warm_up import warming_up
from smtmine.formats.files.text_files import StrPath
from smtmine.formats.run.pairs import Pair, read_pairs

SAMPLE = Path(__file__).parents[1] / "sample"

_EXAMPLES_OF_A_KIND = 3


@dataclass(frozen=True)
class Demo:
    summary: MiningSummary
    examples: tuple[Pair, ...]  # the surest few sentences and fragments


def demo(out: StrPath = "demo", *, jobs: int | None = None) -> Demo:
    """Mine two small, model-written collections of Spanish and English news into `out`."""
    src, tgt = SAMPLE / "news.es.jsonl", SAMPLE / "news.en.jsonl"
    with warming_up(jobs):
        summary = mine(
            src, tgt, src_lang="es", tgt_lang="en", seed=SAMPLE / "seed", out=out, jobs=jobs
        )
    pairs = list(read_pairs(summary.folder / "pairs.tsv"))
    examples: list[Pair] = []
    for kind in ("sentence", "fragment"):
        found = [pair for pair in pairs if pair.kind == kind]
        examples += sorted(found, key=lambda pair: -pair.confidence)[:_EXAMPLES_OF_A_KIND]
    return Demo(summary, tuple(examples))
