"""Aligning the words of a parallel corpus."""

import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from smtmine.align.aligner import Aligner, train_aligner
from smtmine.align.grid import MAX_TOKENS, too_long
from smtmine.align.symmetrize import combine
from smtmine.formats.files.bad_records import listing_beside, reading
from smtmine.formats.files.text_files import StrPath, write_text
from smtmine.formats.files.versioned import read_versioned, write_versioned
from smtmine.formats.moses.links import link_lines, read_links, write_links
from smtmine.formats.parallel.moses_text import split_pairs
from smtmine.formats.parallel.reader import read_parallel
from smtmine.pipeline.model.coverage import check_model_languages, warn_if_raw
from smtmine.pipeline.steps.manifest import publish
from smtmine.runtime.choices import Agreement, Heuristic, InputOptions
from smtmine.runtime.errors import InputError
from smtmine.runtime.progress import log, track
from smtmine.settings.alignment import DEFAULT_HEURISTIC, AlignSettings
from smtmine.text.batches import in_batches, tokenized_batches
from smtmine.text.corpus import Bitext
from smtmine.text.escaping import unescape
from smtmine.text.normalize import normalize
from smtmine.text.tokens import TOKENIZATION, Tokenizer

_RECORD, _VERSION = "align.json", 2
_EARLIER = {1: {"tokenization": 1}}


@dataclass(frozen=True)
class AlignmentSummary:
    pairs: int
    links: int
    too_long: int
    agreement: float  # between the two directions, in percent (Liu et al. 2015, eq. 17)


@dataclass(frozen=True)
class _Languages:
    src_lang: str
    tgt_lang: str
    tokenized: bool
    tokenization: int = TOKENIZATION


def align_corpus(
    corpus: StrPath,
    *,
    src_lang: str,
    tgt_lang: str,
    out: StrPath = "-",
    agreement: Agreement | None = None,
    symmetrize: Heuristic | None = None,
    model: StrPath | None = None,
    save: StrPath | None = None,
    tokenized: bool = False,
    encoding: str | None = None,
    skip_bad: bool = False,
    input_options: InputOptions | None = None,
    jobs: int | None = None,
) -> AlignmentSummary:
    """Write one line of `i-j` links for each line of parallel text.

    The aligner is trained on the text, and kept in the folder `save` if that is given. Or it is
    taken from `model`, a folder made that way or by `train`; the text then streams through.
    """
    settings = AlignSettings(**locals())
    languages = _Languages(src_lang, tgt_lang, tokenized)
    aligner, needs_tokens = None, False
    if model is not None:
        aligner, own = _load(Path(model), languages)
        languages, needs_tokens = replace(own, tokenized=tokenized or own.tokenized), own.tokenized
        if agreement not in (None, aligner.agreement):
            raise InputError(model, f"was trained with --agreement {aligner.agreement}")
    if save is not None:
        if Path(save, "model.json").exists():
            raise InputError(save, "holds a whole model; choose another folder for --save")
        Path(save).mkdir(parents=True, exist_ok=True)  # fail before the long work

    counts: Counter[str] = Counter()
    with (
        reading(listing_beside(out), settings) as options,
        write_text(out) as file,
    ):
        pairs = read_parallel(corpus, src_lang, tgt_lang, replace(options, repair=False))
        # Several jobs read ahead, which would hold back text that streams through.
        batches = _batches(pairs, languages, 1 if aligner else jobs)
        if aligner is None:
            whole = Bitext.join(list(batches))
            aligner = train_aligner(whole, agreement=agreement, jobs=jobs)
            batches = iter([whole])
        if save is not None:
            _save(Path(save), aligner, languages)
        for bitext in track(batches, "aligning"):
            if model is not None and needs_tokens and not counts:
                warn_if_raw(model, bitext.src, bitext.tgt)
            links, directed, shared = aligner.alignment(bitext, symmetrize=symmetrize, jobs=jobs)
            file.writelines(f"{line}\n" for line in link_lines(links))
            counts.update(pairs=len(bitext), links=len(links.src), directed=directed, shared=shared)
            lengths = bitext.src.corpus.lengths, bitext.tgt.corpus.lengths
            counts["too long"] += int(too_long(*lengths).sum())
    if counts["too long"]:
        log.warning(
            "pairs left without links because a side has over %d tokens: %d",
            MAX_TOKENS,
            counts["too long"],
        )
    agreed = 200 * counts["shared"] / max(counts["directed"], 1)
    return AlignmentSummary(counts["pairs"], counts["links"], counts["too long"], agreed)


def _batches(
    pairs: Iterable[tuple[str, str]], languages: _Languages, jobs: int | None
) -> Iterator[Bitext]:
    """Tokenised text is split as Moses splits it, so that no position can differ from Moses'."""
    if languages.tokenized:
        return (split_pairs(batch).mapped(_as_trained) for batch in in_batches(pairs))
    langs = languages.src_lang, languages.tgt_lang
    src, tgt = (Tokenizer(lang, version=languages.tokenization) for lang in langs)
    return (batch.mapped(str.lower) for batch in tokenized_batches(pairs, src, tgt, jobs))


def _as_trained(word: str) -> str:
    plain = word if word.isascii() and word.isalnum() else normalize(unescape(word))
    return plain.lower() or word


def _save(folder: Path, aligner: Aligner, languages: _Languages) -> None:
    with tempfile.TemporaryDirectory(prefix="smtmine-") as draft:
        aligner.save(Path(draft, "aligner"))
        write_versioned(Path(draft, _RECORD), _VERSION, asdict(languages), indent=2)
        publish(Path(draft), folder)


def _load(folder: Path, asked: _Languages) -> tuple[Aligner, _Languages]:
    """The aligner, and how its text was cut."""
    if (folder / _RECORD).is_file():
        own = read_versioned(folder / _RECORD, _VERSION, _Languages, _EARLIER)
    else:
        from smtmine.pipeline.model.folder import Model  # slow to import

        about = Model.load(folder).about
        own = _Languages(about.src_lang, about.tgt_lang, about.tokenized, about.tokenization)
    have, want = ((side.src_lang, side.tgt_lang) for side in (own, asked))
    check_model_languages(folder, have, want)
    return Aligner.load(folder / "aligner"), own


def symmetrize(
    forward: StrPath,
    reverse: StrPath,
    *,
    heuristic: Heuristic = DEFAULT_HEURISTIC,
    out: StrPath = "-",
) -> int:
    """Join two files that both hold source-target links, and return the number of lines."""
    both = read_links(forward), read_links(reverse)
    lines, other = (len(links.offsets) - 1 for links in both)
    if lines != other:
        raise InputError(forward, f"has {lines:,} lines, but {reverse} has {other:,}")
    write_links(out, combine(*both, heuristic))
    return lines
