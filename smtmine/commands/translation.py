"""Building Moses tables, translating with them, and tuning their weights."""

import math
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from smtmine.formats.files import ReadOptions, write_text
from smtmine.formats.links import read_links
from smtmine.formats.moses_ini import MosesIni, new_ini, read_ini, reweighted
from smtmine.formats.moses_text import read_escaped_batches, read_moses_bitext
from smtmine.formats.nbest import nbest_lines
from smtmine.lm.scoring import order_of
from smtmine.moses.counting import DEFAULT_MEMORY
from smtmine.moses.external import find_moses, open_translator
from smtmine.moses.system import system_of
from smtmine.moses.tables import write_tables
from smtmine.moses.tuning import DEFAULT_ITERATIONS, DEFAULT_NBEST, Tuning, tune_weights
from smtmine.runtime.errors import InputError
from smtmine.runtime.progress import track

_BATCH_WORDS = 200_000  # the tables are read again for each batch, which bounds memory


@dataclass(frozen=True)
class Tables:
    """The path of the new moses.ini, and the number of phrase pairs or rules behind it."""

    ini: Path
    entries: int


def build_tables(
    corpus: str | Path,
    *,
    src_lang: str,
    tgt_lang: str,
    links: str | Path,
    lm: str | Path,
    out: str | Path,
    hierarchical: bool = False,
    memory: int = DEFAULT_MEMORY,
    encoding: str | None = None,
    jobs: int | None = None,
) -> Tables:
    """Write the tables and moses.ini that `train-model.perl` makes of Moses-ready text.

    Extracted entries beyond `memory` megabytes wait in temporary files.
    """
    ini = Path(out, "moses.ini")
    settings = new_ini(ini, Path(out), Path(lm), order_of(Path(lm)), hierarchical)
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
    text: str | Path = "-",
    *,
    config: str | Path,
    out: str | Path = "-",
    n_best_list: tuple[str | Path, int] | None = None,
    distinct: bool = False,
    moses: str | Path | None = None,
    encoding: str | None = None,
    jobs: int | None = None,
) -> int:
    """Translate Moses-ready text line by line with the moses.ini `config`; return how many lines.

    `n_best_list` is a file and a size; if that file is `out` too, only the list is written.
    `moses` names a binary to run in place of the built-in decoder.
    """
    ini, binary = _prepare(config, moses)
    count = 0
    with ExitStack() as stack:
        file = listing = stack.enter_context(write_text(out))
        if n_best_list and Path(n_best_list[0]) != Path(out):
            listing = stack.enter_context(write_text(n_best_list[0]))
        words = math.inf if binary else _BATCH_WORDS  # Moses would load its whole model each time
        for source in read_escaped_batches(text, ReadOptions(encoding), words):
            translator = open_translator(ini, source, binary, jobs)
            if n_best_list is None:
                lines = track(translator.translate(ini.weights), "translating", len(source))
                file.writelines(line + "\n" for line in lines)
            else:
                lists = translator.nbest(ini.weights, n_best_list[1], distinct)
                for number, nbest in enumerate(track(lists, "translating", len(source)), count):
                    listing.writelines(nbest_lines(number, nbest, translator.layout))
                    if listing is not file:
                        file.write(nbest.translations[0] + "\n")
            file.flush()
            count += len(source)
    return count


def tune(
    corpus: str | Path,
    *,
    src_lang: str,
    tgt_lang: str,
    config: str | Path,
    out: str | Path,
    iterations: int = DEFAULT_ITERATIONS,
    nbest: int = DEFAULT_NBEST,
    random_seed: int = 0,
    moses: str | Path | None = None,
    encoding: str | None = None,
    jobs: int | None = None,
) -> Tuning:
    """Tune the weights of the moses.ini `config` by MERT on Moses-ready text, and write `out`."""
    ini, binary = _prepare(config, moses)
    if not any(feature.is_tuneable for feature in ini.features):
        raise InputError(config, "no feature is tuneable")
    dev = read_moses_bitext(corpus, src_lang, tgt_lang, ReadOptions(encoding))
    with write_text(out) as file:
        tuning = tune_weights(
            open_translator(ini, dev.src, binary, jobs),
            ini.weights,
            dev.tgt,
            iterations=iterations,
            nbest=nbest,
            random_seed=random_seed,
            jobs=jobs,
        )
        file.write(reweighted(ini, tuning.weights, Path(out)))
    return tuning


def _prepare(config: str | Path, moses: str | Path | None) -> tuple[MosesIni, Path | None]:
    """Find fault with the model before waiting for input."""
    ini = read_ini(config)
    if moses is None:
        system_of(ini)
    return ini, None if moses is None else find_moses(moses)
