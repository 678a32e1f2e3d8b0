"""The induce command: from two phrase lists, or two collections, to an output folder."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path

from smtmine.formats.files.text_files import StrPath, read_lines
from smtmine.formats.run.run_record import RunRecord
from smtmine.formats.stores.collection import Store
from smtmine.induce.default import CUT
from smtmine.induce.em import Inducer, Iteration, has_settled, until_settled
from smtmine.induce.lists import PhraseLists, Settings
from smtmine.induce.phrases import MAX_WORDS, Phrases, gathered, listed
from smtmine.pipeline.mine.induced import Induced, lexicon_table
from smtmine.pipeline.mine.output import Listed, ModelAligner, write_output
from smtmine.pipeline.model.coverage import check_columns
from smtmine.pipeline.model.folder import Description, Model
from smtmine.pipeline.model.training import train_model
from smtmine.pipeline.steps.inputs import Inputs, resumable_run
from smtmine.pipeline.steps.manifest import publish
from smtmine.pipeline.steps.workspace import Workspace
from smtmine.runtime.choices import Case, DateOrder, InputOptions, PhraseAgreement
from smtmine.runtime.errors import InputError
from smtmine.runtime.progress import log
from smtmine.settings.induction import InduceSettings
from smtmine.text.corpus import Bitext

_MAX_MEAN_PHRASE = 10  # tokens a line; with more, the input is running text


@dataclass(frozen=True)
class InductionSummary:
    folder: Path
    pairs: int
    lexicon_entries: int
    new_lexicon_entries: int
    iterations: int


def induce_lexicon(
    src: StrPath,
    tgt: StrPath,
    *,
    src_lang: str,
    tgt_lang: str,
    lexicon: StrPath,
    out: StrPath,
    agreement: PhraseAgreement = InduceSettings.agreement,
    plain: bool = False,
    reverse: bool = False,
    iterations: int = InduceSettings.iterations,
    gather: bool | None = None,
    case: Case = InduceSettings.case,
    tokenized: bool = False,
    jobs: int | None = None,
    encoding: str | None = None,
    date_order: DateOrder | None = None,
    skip_bad: bool = False,
    input_options: InputOptions | None = None,
) -> InductionSummary:
    """Grow the word list `lexicon` by pairing the phrases of `src` and `tgt`, and write to `out`.

    Each input is a list with one phrase a line, or a collection to gather phrases from; `gather`
    says which, where the length of the lines should not. `plain` is the published algorithm, and
    `reverse` turns round the one direction of `agreement="none"`. Called again with the same
    `out`, it goes on after the last finished iteration.
    """
    settings = InduceSettings(**locals())
    variant = Settings(agreement, plain, reverse)
    others = {"iterations": iterations, "gather": gather, "case": case, "tokenized": tokenized}
    record = RunRecord("induce", src_lang, tgt_lang, asdict(variant) | others)
    with resumable_run(settings, record) as inputs:
        with record.stage("read") as counts:
            inputs.file(src), inputs.file(tgt)  # a missing one is refused first
            seed, seed_key = inputs.entries(lexicon)
            stores = inputs.collections(src, tgt)
            phrases = []
            for side, path, store in zip(("source", "target"), (src, tgt), stores, strict=True):
                found, dropped = _phrases(path, store, gather, inputs, record)
                counts |= {f"{cause} {side} phrases": count for cause, count in dropped.items()}
                record.funnel[f"{side} phrases"] = len(found.text)
                phrases.append(found)
            lists = _seeded_lists(phrases, seed, lexicon)
        key = [[store.folder.name for store in stores], seed_key, gather, asdict(variant)]
        with record.stage("induce"):
            last = _iterate(Inducer(lists, variant, jobs), iterations, inputs.work, key, record)
        induced = Induced.of(stores, phrases, last)
        _note_cut(last, plain, record)
        with record.stage("train"):
            about = Description(src_lang, tgt_lang, tokenized)
            train = partial(
                train_model, about=about, entries=seed, mined=induced.bitext(), jobs=jobs
            )
            model = Model.load(inputs.work.step("model", [key, last.number], train))
        publish(model.folder, Path(out, "model"))
        write_output(
            Path(out),
            found=[Listed(list(induced.pairs()))],
            lexicon=lexicon_table(lists, last, seed),
            record=record,
            src=inputs.tokenizers[0],
            tgt=inputs.tokenizers[1],
            align=ModelAligner(model),
            case=case,
            executor=inputs.executor,
        )
    entries = record.output["lexicon_entries"], record.output["new_lexicon_entries"]
    return InductionSummary(Path(out), len(induced), *entries, last.number)


def _phrases(
    path: StrPath, store: Store, gather: bool | None, inputs: Inputs, record: RunRecord
) -> tuple[Phrases, dict[str, int]]:
    """The phrases of one input, and how many of its lines were dropped for each cause."""
    text = store.text.mapped(str.lower)
    if not len(text.corpus.tokens):
        raise InputError(path, "holds no text")
    if gather is None:
        gather = len(text.corpus.tokens) > _MAX_MEAN_PHRASE * len(store.days)
    if gather:
        phrases, dropped = gathered(text), dict[str, int]()
        note = f"gathered {len(phrases.text):,} phrases from {len(text):,} sentences"
        why_none = "no word of it recurs; if each line is one phrase, give --no-gather"
    else:
        phrases, dropped = listed(text)
        dropped["blank"] += _blank_lines(inputs.file(path), inputs)
        note = f"{len(phrases.text):,} phrases"
        if causes := [f"{count:,} {cause}" for cause, count in dropped.items() if count]:
            note += f"; dropped {', '.join(causes)}"
        why_none = f"every line has over {MAX_WORDS} words; --gather finds phrases in them"
    if not len(phrases.text):
        raise InputError(path, why_none)
    record.notes.append(f"{path}: {note}")
    log.info(record.notes[-1])
    return phrases, dropped


def _blank_lines(path: Path, inputs: Inputs) -> int:
    """The reader of collections passes over them."""
    already_reported = replace(inputs.options, on_bad=lambda _error: None)
    try:
        return sum(not line.strip() for line in read_lines(path, already_reported))
    except InputError:  # a folder, an archive or the like, which has no lines
        return 0


def _seeded_lists(phrases: Sequence[Phrases], seed: Bitext, path: StrPath) -> PhraseLists:
    """Refuse a seed that cannot start anything."""
    src, tgt = phrases
    lists = PhraseLists.of(src, tgt, seed)
    check_columns(path, seed, *(text.vocabulary for text in lists.texts))
    if not lists.seed.nnz:
        raise InputError(
            path,
            "matches no word of the lists: no entry has its first word in the source phrases and "
            "its second in the target phrases; check the languages and the tokenisation",
        )
    return lists


def _iterate(
    inducer: Inducer, limit: int, work: Workspace, key: object, record: RunRecord
) -> Iteration:
    """Each iteration is a step of the workspace. Returns the last."""

    def remembered(last: Iteration | None) -> Iteration:
        def build(folder: Path) -> None:
            inducer.iterate(last).save(folder)

        return Iteration.load(work.step("iteration", [key, last.number if last else 0], build))

    history = []
    for last in until_settled(remembered, limit):
        history.append(progress := last.progress)
        rounded = progress._replace(agreement_ratio=round(progress.agreement_ratio, 4))
        record.iterations.append({"iteration": last.number, **rounded._asdict()})
        log.info(
            f"iteration {last.number}: {progress.pairs:,} pairs, agreement ratio "
            f"{progress.agreement_ratio:.3f}, {progress.lexicon_entries:,} lexicon entries"
        )
    if not has_settled(history):
        record.notes.append(f"not settled after iteration {limit}; a higher --iterations goes on")
        log.info(record.notes[-1])
    return last


def _note_cut(last: Iteration, plain: bool, record: RunRecord) -> None:
    kept = last.confidence[last.accepted]
    record.funnel["pairs kept"] = len(kept)
    record.note_confidences(last.confidence)
    record.cut = None if plain else CUT
    if not len(kept):
        record.notes.append("found no pairs; longer lists or a larger --lexicon may help")
        log.warning(record.notes[-1])
