"""The settings of the two `eval` commands that measure precision by the user's own marks."""

from dataclasses import dataclass
from typing import Annotated

from typer import Argument, Option

from smtmine.settings.shared import STREAM, Encoding, File, OutFile, Settings


@dataclass(frozen=True, kw_only=True)
class SampleSettings(Settings):
    """The settings of `eval sample`."""

    pairs: Annotated[File, Argument(help="An output folder, or a pairs.tsv.")]
    out: OutFile = STREAM
    size: Annotated[int, Option(min=1, help="Pairs to draw.")] = 200
    encoding: Encoding = None


@dataclass(frozen=True, kw_only=True)
class PrecisionSettings(Settings):
    """The settings of `eval precision`."""

    marks: Annotated[File, Argument(help="From eval sample or the report, with marks.")]
    target: Annotated[float, Option(help="The precision that you need.")] = 0.95
    encoding: Encoding = None
