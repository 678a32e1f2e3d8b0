"""The commands that mine: mine, train, retrieve, extract and score."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from smtmine.cli.options import (
    STREAM,
    Casing,
    Dates,
    Encoding,
    Jobs,
    OutFile,
    OutFolder,
    Quiet,
    SkipBad,
    SrcLang,
    TgtLang,
    Tokenized,
)
from smtmine.runtime.choices import Agreement, Bm25Engine, Method, ModelAOptions, Preset
from smtmine.runtime.processes import head_start
from smtmine.runtime.progress import log

if TYPE_CHECKING:
    from smtmine.pipeline.mining import MiningSummary

app = typer.Typer()

_MODEL_A = "Model A"
_TOKENISING = ("smtmine.pipeline.storing", "smtmine.text.moses_rules")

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
_PRECISION = "Keep the largest set of pairs with this expected precision."


@app.command()
def mine(
    src: Source,
    tgt: Target,
    src_lang: SrcLang,
    tgt_lang: TgtLang,
    out: OutFolder,
    seed: Annotated[Path | None, typer.Option(help="Parallel text: a prefix, TSV or TMX.")] = None,
    model: Annotated[Path | None, typer.Option(help="A trained model, in place of a seed.")] = None,
    lexicon: Lexicon = None,
    method: Extractor = "auto",
    precision: Annotated[float, typer.Option(min=0, max=1, help=_PRECISION)] = 0.95,
    rounds: Annotated[
        int, typer.Option(min=1, help="Mine at most this often, learning in between.")
    ] = 3,
    days: Days = 7,
    preset: Filter = "partial",
    bm25: Ranker = "index",
    rule_table: RuleTable = None,
    reverse: Reverse = False,
    min_length: MinLength = ModelAOptions.min_length,
    max_holes: MaxHoles = ModelAOptions.max_holes,
    max_stop_words: MaxStopWords = ModelAOptions.max_stop_words,
    case: Casing = "lower",
    tokenized: Tokenized = False,
    scheduler: Annotated[str | None, typer.Option(help="The address of a Dask scheduler.")] = None,
    jobs: Jobs = None,
    encoding: Encoding = None,
    date_order: Dates = None,
    skip_bad: SkipBad = False,
    quiet: Quiet = False,
) -> None:
    """Mine two collections into Moses training files.

    Example: smtmine mine es.jsonl en.jsonl -s es -t en --seed seed -o mined
    """
    if not (seed or model or lexicon):
        raise typer.BadParameter("give --seed, --model or --lexicon to start from")
    with head_start(jobs, _TOKENISING):
        from smtmine.pipeline import mining

        summary = mining.mine(
            src,
            tgt,
            src_lang=src_lang,
            tgt_lang=tgt_lang,
            out=out,
            seed=seed,
            model=model,
            lexicon=lexicon,
            method=method,
            precision=precision,
            rounds=rounds,
            days=days,
            preset=preset,
            bm25=bm25,
            model_a=ModelAOptions(reverse, min_length, max_holes, max_stop_words),
            rule_table=rule_table,
            case=case,
            tokenized=tokenized,
            scheduler=scheduler,
            jobs=jobs,
            encoding=encoding,
            date_order=date_order,
            skip_bad=skip_bad,
        )
    log_summary(summary)


def log_summary(summary: "MiningSummary") -> None:
    found = f"found {summary.sentences:,} sentence pairs and {summary.fragments:,} fragments"
    if summary.expected_precision is not None:
        found += f", at an expected precision of {summary.expected_precision:.1%}"
    log.info(found)
    log.info(f"wrote corpus.*, pairs.tsv, lexicon.tsv, model/ and report.html to {summary.folder}")


@app.command()
def train(
    src_lang: SrcLang,
    tgt_lang: TgtLang,
    out: OutFolder,
    seed: Annotated[
        Path | None, typer.Argument(metavar="[PREFIX]", help="Parallel text: a prefix, TSV or TMX.")
    ] = None,
    lexicon: Lexicon = None,
    src_lm: Annotated[Path | None, typer.Option(help="Your own ARPA or KenLM model.")] = None,
    tgt_lm: Annotated[Path | None, typer.Option(help="The same for the target.")] = None,
    agreement: Annotated[Agreement | None, typer.Option(help="As for align.")] = None,
    tokenized: Tokenized = False,
    jobs: Jobs = None,
    encoding: Encoding = None,
    skip_bad: SkipBad = False,
    quiet: Quiet = False,
) -> None:
    """Train and save the aligner, the lexicon and the language models.

    Example: smtmine train seed -s es -t en -o model
    """
    from smtmine.pipeline import seeding

    trained = seeding.train(
        seed or (None if lexicon else STREAM),
        src_lang=src_lang,
        tgt_lang=tgt_lang,
        out=out,
        lexicon=lexicon,
        src_lm=src_lm,
        tgt_lm=tgt_lm,
        agreement=agreement,
        tokenized=tokenized,
        jobs=jobs,
        encoding=encoding,
        skip_bad=skip_bad,
    )
    log.info(
        f"wrote a model of {trained.sentences:,} sentence pairs "
        f"and {trained.entries:,} word-list entries to {trained.folder}"
    )


@app.command()
def retrieve(
    src: Source,
    tgt: Target,
    model: Model,
    out: OutFile = STREAM,
    src_lang: SrcCheck = None,
    tgt_lang: TgtCheck = None,
    documents: Annotated[bool, typer.Option("--documents", help="Stop at document pairs.")] = False,
    days: Days = 7,
    preset: Filter = "partial",
    bm25: Ranker = "index",
    tokenized: Tokenized = False,
    jobs: Jobs = None,
    encoding: Encoding = None,
    date_order: Dates = None,
    skip_bad: SkipBad = False,
    quiet: Quiet = False,
) -> None:
    """List the sentence pairs that are worth a closer look.

    Example: smtmine retrieve es.jsonl en.jsonl --model model > candidates.tsv
    """
    from smtmine.pipeline.retrieve_command import retrieve_candidates

    retrieve_candidates(
        src,
        tgt,
        model=model,
        out=out,
        src_lang=src_lang,
        tgt_lang=tgt_lang,
        documents=documents,
        days=days,
        preset=preset,
        bm25=bm25,
        tokenized=tokenized,
        jobs=jobs,
        encoding=encoding,
        date_order=date_order,
        skip_bad=skip_bad,
    )


@app.command()
def extract(
    model: Model,
    file: Lines = STREAM,
    out: OutFile = STREAM,
    src_lang: SrcCheck = None,
    tgt_lang: TgtCheck = None,
    method: Extractor = "auto",
    precision: Annotated[
        float | None,
        typer.Option(
            min=0,
            max=1,
            help=_PRECISION,
            show_default="0.95; no cut for a published method on plain lines",
        ),
    ] = None,
    rule_table: RuleTable = None,
    reverse: Reverse = False,
    min_length: MinLength = ModelAOptions.min_length,
    max_holes: MaxHoles = ModelAOptions.max_holes,
    max_stop_words: MaxStopWords = ModelAOptions.max_stop_words,
    tokenized: Tokenized = False,
    jobs: Jobs = None,
    encoding: Encoding = None,
    skip_bad: SkipBad = False,
    quiet: Quiet = False,
) -> None:
    """Find sentences and fragments in candidates, or in `source TAB target` lines.

    Example: smtmine extract candidates.tsv --model model > pairs.tsv
    """
    from smtmine.pipeline.extract_command import extract_pairs

    count = extract_pairs(
        file,
        model=model,
        out=out,
        src_lang=src_lang,
        tgt_lang=tgt_lang,
        method=method,
        precision=precision,
        model_a=ModelAOptions(reverse, min_length, max_holes, max_stop_words),
        rule_table=rule_table,
        tokenized=tokenized,
        jobs=jobs,
        encoding=encoding,
        skip_bad=skip_bad,
    )
    log.info(f"found {count:,} pairs")


@app.command()
def score(
    model: Model,
    file: Lines = STREAM,
    out: OutFile = STREAM,
    src_lang: SrcCheck = None,
    tgt_lang: TgtCheck = None,
    tokenized: Tokenized = False,
    jobs: Jobs = None,
    encoding: Encoding = None,
    skip_bad: SkipBad = False,
    quiet: Quiet = False,
) -> None:
    """Add a confidence column to `source TAB target` lines.

    Example: paste corpus.es corpus.en | smtmine score --model model > scored.tsv
    """
    from smtmine.pipeline.score_command import score_pairs

    score_pairs(
        file,
        model=model,
        out=out,
        src_lang=src_lang,
        tgt_lang=tgt_lang,
        tokenized=tokenized,
        jobs=jobs,
        encoding=encoding,
        skip_bad=skip_bad,
    )
