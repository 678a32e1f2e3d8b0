"""Options that the commands of the mining pipeline share."""

from pathlib import Path
from typing import Annotated

import typer

from smtmine.runtime.choices import Bm25Engine, Method, Preset

_MODEL_A = "Model A"
Source = Annotated[
    Path, typer.Argument(metavar="SRC", help="The source collection: a file or a folder.")
]
Target = Annotated[Path, typer.Argument(metavar="TGT", help="The target collection.")]
Lines = Annotated[
    Path, typer.Argument(metavar="[FILE]", help="Default: standard input.", show_default=False)
]
Model = Annotated[Path, typer.Option("--model", help="A folder from train, or a run's model/.")]
Lexicon = Annotated[Path | None, typer.Option(help="A word list: TSV, CSV, MUSE or CC-CEDICT.")]
SrcCheck = Annotated[str | None, typer.Option("-s", "--src-lang", help="Must be the model's.")]
TgtCheck = Annotated[str | None, typer.Option("-t", "--tgt-lang", help="Must be the model's.")]
Extractor = Annotated[Method, typer.Option("--method", help="The extractor.")]
Days = Annotated[int, typer.Option(min=0, help="How far apart the dates of two articles may be.")]
Filter = Annotated[
    Preset, typer.Option("--preset", help="The sentence filter: ours, or one of Quirk et al.'s.")
]
Ranker = Annotated[Bm25Engine, typer.Option("--bm25", help="Our index, or rank-bm25 (slow).")]
RuleTable = Annotated[Path | None, typer.Option(help="A Moses rule table for force-decode.")]
Reverse = Annotated[
    bool,
    typer.Option(
        "--reverse", help="Generate the source from the target.", rich_help_panel=_MODEL_A
    ),
]
MinLength = Annotated[
    int, typer.Option(min=1, help="Words in a fragment.", rich_help_panel=_MODEL_A)
]
MaxHoles = Annotated[
    float, typer.Option(min=0, max=1, help="Share of unaligned words.", rich_help_panel=_MODEL_A)
]
MaxStopWords = Annotated[
    float, typer.Option(min=0, max=1, help="Share of stop words.", rich_help_panel=_MODEL_A)
]
PRECISION_HELP = "Keep the largest set of pairs with this expected precision."
