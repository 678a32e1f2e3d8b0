"""Options that the commands of the mining pipeline share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from smtmine.runtime.choices import Bm25Engine, Method, ModelAOptions, Preset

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
AsPublished = Annotated[
    bool,
    typer.Option(
        "--as-published", help="Run a published --method without our gate, filters and cut."
    ),
]
Days = Annotated[int, typer.Option(min=0, help="How far apart the dates of two articles may be.")]
Filter = Annotated[
    Preset, typer.Option("--preset", help="The sentence filter: ours, or one of Quirk et al.'s.")
]
Ranker = Annotated[Bm25Engine, typer.Option("--bm25", help="Our index, or rank-bm25 (slow).")]
RuleTable = Annotated[Path | None, typer.Option(help="A Moses rule table for force-decode.")]
MinConfidence = Annotated[
    float | None,
    typer.Option(
        min=0, max=1, help="Keep no pair below this.", show_default="0.5; 0 with --precision 0"
    ),
]
DocumentPairs = Annotated[
    Path | None, typer.Option(help="Documents known to belong together: two ids a line.")
]
PRECISION_HELP = "Keep the largest set of pairs with this expected precision."


def _model_a_option(name: str, explanation: str, **bounds: Any) -> Any:
    default = str(getattr(ModelAOptions, name))
    flag = f"--{name.replace('_', '-')}"
    return typer.Option(
        flag, help=explanation, show_default=default, rich_help_panel="Model A", **bounds
    )


def model_a_options(
    reverse: Annotated[
        bool | None, _model_a_option("reverse", "Generate the source from the target.")
    ] = None,
    min_length: Annotated[
        int | None, _model_a_option("min_length", "Words in a fragment.", min=1)
    ] = None,
    max_holes: Annotated[
        float | None, _model_a_option("max_holes", "Share of unaligned words.", min=0, max=1)
    ] = None,
    max_stop_words: Annotated[
        float | None, _model_a_option("max_stop_words", "Share of stop words.", min=0, max=1)
    ] = None,
) -> ModelAOptions | None:
    """A bundle. None if no option of Model A is given."""
    given = {name: value for name, value in locals().items() if value is not None}
    return ModelAOptions(**given) if given else None
