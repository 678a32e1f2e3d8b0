"""Parallel text as two files behind a prefix: `seed.es` and `seed.en`."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, zip_longest
from pathlib import Path

from smtmine.formats.files.parquet import dataset_parts
from smtmine.formats.files.sgml import is_sgml, read_segments
from smtmine.formats.files.text_files import (
    STRICT,
    ReadOptions,
    StrPath,
    packing_of,
    peek_text,
    read_text,
    split_lines,
    write_text,
)
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.text.languages import closest_codes

Documents = Iterator[tuple[str, list[str]]]

_SIDE = re.compile(
    r"(?P<role>[-.](?:src|ref))?\.(?P<code>[^./]+?)(?P<form>\.(?:sgml?|xml|txt))?"
    r"(?:\.(?:gz|xz|bz2|zst))?$",
    re.IGNORECASE,
)


def parallel_files(path: StrPath, src_lang: str, tgt_lang: str) -> list[Path]:
    """The source and the target file behind a prefix, or else the one file or dataset."""
    if str(path) == "-":
        return [Path(path)]
    src, tgt = _side(path, src_lang), _side(path, tgt_lang)
    if src and tgt and src != tgt:
        return [src, tgt]
    if os.path.exists(path) and not os.path.isdir(path):  # noqa: PTH110, PTH112 (never raise)
        return [Path(path)]
    if not (src or tgt) and dataset_parts(path):
        return [Path(path)]
    if src and tgt:
        raise InputError(src, f"cannot be both the {src_lang} and the {tgt_lang} side")
    if src or tgt:
        missing = f"{path}.{tgt_lang if src else src_lang}"
        raise InputError(missing, f"no such file, though its other side {src or tgt} is there")
    raise InputError(path, f"no such file, nor {path}.{src_lang} and {path}.{tgt_lang}")


def _side(prefix: StrPath, lang: str) -> Path | None:
    """`PREFIX.en`, or else that compressed, with another code, or as `PREFIX-ref.en.sgm`."""
    folder, stem = os.path.split(prefix)
    stem = stem.removesuffix(".")
    try:
        names = [path.name for path in Path(folder).iterdir() if path.name.startswith(stem)]
    except OSError:
        return None
    parsed = [(name, side) for name in names if (side := _SIDE.fullmatch(name[len(stem) :]))]
    plain = [name for name, side in parsed if not (side["role"] or side["form"])]
    name = side_among(plain, lang, prefix) or side_among(dict(parsed), lang, prefix)
    return Path(folder, name) if name else None


def side_among(names: Iterable[str], lang: str, where: StrPath) -> str | None:
    """The one file whose name ends in a code for this language."""
    sides = {name: side for name in sorted(names) if (side := _SIDE.search(name))}
    codes = {name: side["code"].lower() for name, side in sides.items()}
    best = (
        [lang.lower()] if lang.lower() in codes.values() else closest_codes(lang, {*codes.values()})
    )
    related = [name for name in sides if codes[name] in best]
    if len({name[: sides[name].end("code")].lower() for name in related}) > 1:
        raise InputError(where, f"{' and '.join(related)} could each be the {lang} side")
    return next(iter(related), None)


def read_sides(
    src_path: StrPath, tgt_path: StrPath, options: ReadOptions = STRICT
) -> Iterator[tuple[str, str]]:
    """Two files line by line, or two of WMT's `.sgm` files segment by segment."""
    src, src_documents = _open_side(src_path, options)
    tgt, tgt_documents = _open_side(tgt_path, options)
    if src_documents and tgt_documents:
        yield from _by_document(src_documents, tgt_documents, src_path, tgt_path)
        return
    pairs, shorter = zip_longest(src, tgt), 0
    for number, (src_line, tgt_line) in enumerate(pairs, 1):
        if src_line is not None and tgt_line is not None:
            shorter = number
            yield src_line, tgt_line
        elif (src_line or tgt_line or "").strip():  # blank lines at the end need no partner
            longer = number + sum(1 for _ in pairs)
            counts = (shorter, longer) if src_line is None else (longer, shorter)
            raise InputError(
                src_path,
                f"has {counts[0]} lines, but {tgt_path} has {counts[1]}; the sides must be equal",
            )


def _open_side(path: StrPath, options: ReadOptions) -> tuple[Iterator[str], Documents | None]:
    """Its lines or segments; and the same by document, if it has documents."""
    head, pieces = peek_text(read_text(path, options))
    lines = split_lines(pieces, path, options)
    if not (head.lstrip().startswith("<") and is_sgml(head) and "<seg" in head.lower()):
        return lines, None
    documents = read_segments(lines, path, options)
    return (segment for _, segments in documents for segment in segments), documents


def _by_document(
    src: Documents, tgt: Documents, src_path: StrPath, tgt_path: StrPath
) -> Iterator[tuple[str, str]]:
    """The documents may come in another order on the two sides."""
    waiting: dict[str, list[str]] = {}
    for name, segments in src:
        while name not in waiting and (document := next(tgt, None)):
            waiting.update([document])
        partners = waiting.pop(name, [])
        if len(partners) != len(segments):
            counts = f"{len(segments)} segments, but {len(partners)} in {tgt_path}"
            raise InputError(src_path, f"the document {name!r} has {counts}")
        yield from zip(segments, partners, strict=True)
    for name, _ in chain(waiting.items(), tgt):
        raise InputError(src_path, f"lacks the document {name!r}, which {tgt_path} has")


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
