"""Building Moses tables, translating with them, and tuning their weights."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from smtmine.formats.files.text_files import ReadOptions, StrPath, write_text
from smtmine.formats.moses.default_ini import new_ini
from smtmine.formats.moses.links import read_links
from smtmine.formats.moses.moses_ini import MosesIni, read_ini, reweighted
from smtmine.formats.parallel.moses_text import read_escaped_batches, read_moses_bitext, read_words
from smtmine.lm.scoring import order_of
from smtmine.moses.external import find_moses, open_translator
from smtmine.moses.system import system_of
from smtmine.moses.tables import write_tables
from smtmine.moses.tuning import Tuning, tune_weights
from smtmine.runtime.errors import InputError
from smtmine.runtime.progress import track
from smtmine.settings.translation import TablesSettings, TuneSettings

_BATCH_WORDS = 200_000  # the tables are read again for each batch, which bounds memory


@dataclass(frozen=True)
class Tables:
    """The path of the new moses.ini, and the number of phrase pairs or rules behind it."""

    ini: Path
    entries: int


def build_tables(
    corpus: StrPath,
    *,
    src_lang: str,
    tgt_lang: str,
    links: StrPath,
    lm: StrPath,
    out: StrPath,
    hierarchical: bool = False,
    memory: int = TablesSettings.memory,
    encoding: str | None = None,
    jobs: int | None = None,
) -> Tables:
    """Write the tables and moses.ini that `train-model.perl` makes of Moses-ready text.

    What does not fit in `memory` megabytes waits in a temporary file.
    """
    ini = Path(out, "moses.ini")
    settings = new_ini(ini, Path(out), [(Path(lm), order_of(Path(lm)))], hierarchical)
    bitext = read_moses_bitext(corpus, src_lang, tgt_lang, ReadOptions(encoding))
    linked = read_links(links, bitext)
    if not len(linked.src):
        raise InputError(links, "there is no link, so there is no phrase to extract")
    entries = write_tables(
        Path(out), bitext, linked, hierarchical=hierarchical, memory=memory, jobs=jobs
    )
    with write_text(ini) as file:
        file.write(settings)
    return Tables(ini, entries)


def translate(
    text: StrPath = "-",
    *,
    config: StrPath,
    out: StrPath = "-",
    n_best_list: tuple[StrPath, int] | None = None,
    distinct: bool = False,
    moses: StrPath | None = None,
    flags: Sequence[str] = (),
    encoding: str | None = None,
    jobs: int | None = None,
) -> int:
    """Translate Moses-ready text line by line with the moses.ini `config`; return how many lines.

    `n_best_list` is a file and a size; if that file is `out` too, only the list is written.
    `moses` names a binary to run in place of the built-in decoder. `flags` are Moses' own, such as
    `["-dl", "8"]`, and override the ini.
    """
    ini, binary = _prepare(config, moses, flags)
    options, count = ReadOptions(encoding), 0
    if str(text) == "-" and ini.lines_of("input-file"):
        text = ini.locate(ini.lines_of("input-file")[0].text)
    if n_best_list is None and ini.lines_of("n-best-list"):
        n_best_list, distinct = _list_of(ini, distinct)
    with ExitStack() as stack:
        file = listing = stack.enter_context(write_text(out))
        if n_best_list and Path(n_best_list[0]) != Path(out):
            listing = stack.enter_context(write_text(n_best_list[0]))
        # Moses would load its whole model for each batch. It also knows factors and XML.
        batches = (
            [read_words(text, options)]
            if binary
            else read_escaped_batches(text, options, _BATCH_WORDS)
        )
        for source in filter(len, batches):
            translator = open_translator(ini, source, binary, jobs, flags)
            if n_best_list is None:
                lines = track(translator.translate(ini.weights), "translating", len(source))
                file.writelines(line + "\n" for line in lines)
            else:
                lists = translator.listed(ini.weights, n_best_list[1], distinct)
                numbered = enumerate(track(lists, "translating", len(source)), count)
                for number, (best, entries) in numbered:
                    listing.writelines(f"{number} {entry}\n" for entry in entries)
                    if listing is not file:
                        file.write(best + "\n")
            file.flush()
            count += len(source)
    return count


def _list_of(ini: MosesIni, distinct: bool) -> tuple[tuple[str, int] | None, bool]:
    """The file and size that `[n-best-list]` asks for, and whether its lines are to be distinct."""
    match [word for line in ini.lines_of("n-best-list") for word in line.text.split()]:
        case [path, size, *rest] if size.isdecimal() and rest in ([], ["distinct"]):
            return (path, int(size)) if int(size) else None, distinct or bool(rest)
    cause = f"{ini.spell('n-best-list')} needs a file, a size and perhaps `distinct`"
    raise ini.error(cause, ini.sections["n-best-list"].number)


def tune(
    corpus: StrPath,
    *,
    src_lang: str,
    tgt_lang: str,
    config: StrPath,
    out: StrPath,
    iterations: int = TuneSettings.iterations,
    nbest: int = TuneSettings.nbest,
    random_seed: int = TuneSettings.random_seed,
    moses: StrPath | None = None,
    encoding: str | None = None,
    jobs: int | None = None,
) -> Tuning:
    """Tune the weights of the moses.ini `config` for BLEU on Moses-ready text, and write `out`."""
    ini, binary = _prepare(config, moses)
    if not any(feature.is_tuneable for feature in ini.features):
        raise InputError(config, "no feature is tuneable")
    dev = read_moses_bitext(corpus, src_lang, tgt_lang, ReadOptions(encoding), bool(binary))
    with write_text(out) as file:
        tuning = tune_weights(
            open_translator(ini, dev.src, binary, jobs),
            ini.weights,
            dev.tgt,
            iterations=iterations,
            nbest=nbest,
            random_seed=random_seed,
        )
        file.write(reweighted(ini, tuning.weights, Path(out)))
    return tuning


def _prepare(
    config: StrPath, moses: StrPath | None, flags: Sequence[str] = ()
) -> tuple[MosesIni, Path | None]:
    """Find fault with the model before waiting for input."""
    ini = read_ini(config)
    if moses is not None:
        return ini, find_moses(moses)
    ini = ini.overridden(flags)
    system_of(ini)
    return ini, None
