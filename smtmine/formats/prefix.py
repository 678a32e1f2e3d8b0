"""Parallel text as two files behind a prefix: `seed.es` and `seed.en`."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path

from smtmine.formats import table
from smtmine.formats.files import STRICT, ReadOptions, StrPath, packing_of, read_lines, write_text
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.text.languages import closest_codes


def parallel_files(path: StrPath, src_lang: str, tgt_lang: str) -> list[Path]:
    """The source and the target file behind a prefix, or else the one file that `path` names."""
    if str(path) == "-":
        return [Path(path)]
    src, tgt = _side(path, src_lang), _side(path, tgt_lang)
    if src and tgt and src != tgt:
        return [src, tgt]
    if os.path.exists(path) and not os.path.isdir(path):  # noqa: PTH110, PTH112 (never raise)
        return [Path(path)]
    if src and tgt:
        raise InputError(src, f"cannot be both the {src_lang} and the {tgt_lang} side")
    if src or tgt:
        missing = f"{path}.{tgt_lang if src else src_lang}"
        raise InputError(missing, f"no such file, though its other side {src or tgt} is there")
    raise InputError(path, f"no such file, nor {path}.{src_lang} and {path}.{tgt_lang}")


def _side(prefix: StrPath, lang: str) -> Path | None:
    """`PREFIX.en`, or else that compressed, or else with another code: `.en-US`, `.eng_Latn`."""
    folder, stem = os.path.split(prefix)
    stem = stem.removesuffix(".") + "."
    try:
        names = sorted(path.name for path in Path(folder).iterdir() if path.name.startswith(stem))
    except OSError:
        return None
    codes = {name: table.suffix_of(name) for name in names}
    sides = [name for name, code in codes.items() if _stem_of(name, code) == stem.lower()]
    exact = [name for name in sides if codes[name] == lang.lower()]
    if exact:
        return Path(folder, exact[0])
    closest = closest_codes(lang, {codes[name] for name in sides})
    related = [name for name in sides if codes[name] in closest]
    if len(closest) > 1:
        raise InputError(prefix, f"{' and '.join(related)} could each be the {lang} side")
    return next((Path(folder, name) for name in related), None)


def _stem_of(name: str, suffix: str) -> str:
    return name.lower().rpartition(f".{suffix}")[0] + "."


def read_sides(
    src_path: StrPath, tgt_path: StrPath, options: ReadOptions = STRICT
) -> Iterator[tuple[str, str]]:
    """Two files line by line. Only blank lines at the end may go without a partner."""
    pairs = zip_longest(read_lines(src_path, options), read_lines(tgt_path, options))
    shorter = 0
    for number, (src, tgt) in enumerate(pairs, 1):
        if src is not None and tgt is not None:
            shorter = number
            yield src, tgt
        elif (src or tgt or "").strip():
            longer = number + sum(1 for _ in pairs)
            counts = (shorter, longer) if src is None else (longer, shorter)
            raise InputError(
                src_path,
                f"has {counts[0]} lines, but {tgt_path} has {counts[1]}; the sides must be equal",
            )


def check_distinct(src_lang: str, tgt_lang: str) -> None:
    """The codes name the two files of a prefix."""
    if src_lang == tgt_lang:
        raise SmtmineError(f"both sides are called {src_lang}; give two different language codes")


@contextmanager
def write_sides(
    prefix: StrPath, src_lang: str, tgt_lang: str
) -> Iterator[Callable[[Iterable[tuple[str, str]]], None]]:
    """A function that adds pairs to `PREFIX.SRC` and `PREFIX.TGT`. Both appear, or neither.

    `NAME.gz` gives `NAME.SRC.gz` and `NAME.TGT.gz`; `-` gives `source TAB target` lines.
    """
    check_distinct(src_lang, tgt_lang)
    if str(prefix) == "-":
        with write_text(prefix) as file:
            yield lambda pairs: file.writelines(f"{src}\t{tgt}\n" for src, tgt in pairs)
        return
    packing = packing_of(prefix)
    stem = str(prefix).removesuffix(packing)
    with (
        write_text(f"{stem}.{src_lang}{packing}") as src_file,
        write_text(f"{stem}.{tgt_lang}{packing}") as tgt_file,
    ):

        def write(pairs: Iterable[tuple[str, str]]) -> None:
            for src, tgt in pairs:
                src_file.write(f"{src}\n")
                tgt_file.write(f"{tgt}\n")

        yield write
        src_file.flush()  # a full disk must show before the target side is put in place
