"""Parallel text: two files behind a prefix, or one TMX, TSV, CSV or `|||` file."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path

from smtmine.formats import table
from smtmine.formats.files import (
    COMPRESSIONS,
    STRICT,
    ReadOptions,
    StrPath,
    peek_text,
    read_lines,
    read_text,
    split_lines,
    write_text,
)
from smtmine.formats.tmx import is_tmx, read_tmx
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.text.corpus import Bitext
from smtmine.text.tokens import Tokenizer, base_language

_BATCH_CHARACTERS = 1 << 22
_SIDE_NAMES = [
    ("srctext", "tgttext"),
    ("sourcetext", "targettext"),
    ("src", "tgt"),
    ("src", "trg"),
    ("source", "target"),
    ("source", "translation"),
    ("word", "translation"),
    ("term", "translation"),
]
_ENGLISH_NAMES = {
    "ar": "Arabic", "cs": "Czech", "de": "German", "el": "Greek", "en": "English", "es": "Spanish",
    "fa": "Persian", "fi": "Finnish", "fr": "French", "he": "Hebrew", "hi": "Hindi",
    "hu": "Hungarian", "id": "Indonesian", "it": "Italian", "ja": "Japanese", "ko": "Korean",
    "nl": "Dutch", "pl": "Polish", "pt": "Portuguese", "ro": "Romanian", "ru": "Russian",
    "sv": "Swedish", "tr": "Turkish", "uk": "Ukrainian", "ur": "Urdu", "zh": "Chinese",
}  # fmt: skip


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
    """`PREFIX.en`, or else that compressed, or else with a region as in `PREFIX.en-US`."""
    folder, stem = os.path.split(prefix)
    stem = stem.removesuffix(".") + "."
    try:
        names = sorted(path.name for path in Path(folder).iterdir() if path.name.startswith(stem))
    except OSError:
        return None
    codes = {name: table.suffix_of(name) for name in names}
    sides = [name for name, code in codes.items() if _stem_of(name, code) == stem.lower()]
    exact = [name for name in sides if codes[name] == lang.lower()]
    related = [name for name in sides if base_language(codes[name]) == base_language(lang)]
    if not exact and len({codes[name] for name in related}) > 1:
        raise InputError(prefix, f"{' and '.join(related)} could each be the {lang} side")
    return next((Path(folder, name) for name in exact or related), None)


def _stem_of(name: str, suffix: str) -> str:
    return name.lower().rpartition(f".{suffix}")[0] + "."


def read_parallel(
    path: StrPath, src_lang: str, tgt_lang: str, options: ReadOptions = STRICT
) -> Iterator[tuple[str, str]]:
    """One pair for each input line, so a blank or skipped line gives empty text."""
    files = parallel_files(path, src_lang, tgt_lang)
    if len(files) == 2:
        yield from read_sides(files[0], files[1], options)
        return
    head, pieces = peek_text(read_text(path, options))
    if is_tmx(head):
        yield from read_tmx(pieces, src_lang, tgt_lang, path, options)
        return
    first, lines = table.peek(split_lines(pieces, path, options))
    if (named := read_named_sides(first, lines, (src_lang, tgt_lang), path, options)) is not None:
        yield from named
        return
    commas = [";", ","] if table.suffix_of(path) in ("csv", "tsv") else []
    layout = table.find_delimiter(first, [table.BARS, table.TAB, *commas])
    if layout is None and any(map(str.strip, first)):
        raise InputError(
            path,
            "is not parallel text: expected TMX, or a tab or ||| between the sides of each line; "
            f"for two files NAME.{src_lang} and NAME.{tgt_lang}, give NAME",
        )
    for number, cells in table.read_rows(lines, layout or table.Layout("\t"), path, options):
        if len(cells) >= 2 and table.is_blank(cells[2:]):
            yield cells[0].strip(), cells[1].strip()
            continue
        if not table.is_blank(cells):
            many = f"{len(cells)} columns; a header with source and target picks two"
            cause = (
                f"expected a source and a target, but found {many if cells[1:] else 'one column'}"
            )
            options.reject(InputError(path, cause, number))
        yield "", ""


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


def read_named_sides(
    first: list[str],
    lines: Iterable[str],
    langs: tuple[str, str] | None,
    path: StrPath,
    options: ReadOptions,
) -> Iterator[tuple[str, str]] | None:
    """The two sides of a table whose header names them; None if there is no such header."""
    choices = list(_SIDE_NAMES)
    if langs:
        for spell in (_english_name, base_language, str):
            src, tgt = (table.field_name(spell(lang)) for lang in langs)
            choices[:0] = [(src, tgt)] if src != tgt else []

    def sides(names: Iterable[str]) -> tuple[str, str] | None:
        return next((choice for choice in choices if set(choice) <= set(names)), None)

    layout = table.find_header(first, lambda names: sides(names) is not None)
    if layout is None:
        return None
    columns = [layout.names.index(name) for name in sides(layout.names) or ()]
    rows = table.read_columns(lines, layout, columns, path, options)
    return ((src.strip(), tgt.strip()) for _, (src, tgt) in rows)


def _english_name(lang: str) -> str:
    return _ENGLISH_NAMES.get(base_language(lang), lang)


def read_bitext(
    path: StrPath, src: Tokenizer, tgt: Tokenizer, options: ReadOptions = STRICT
) -> Bitext:
    """Parallel text as tokens in their own case, one sentence for each input line."""
    pairs = read_parallel(path, src.lang, tgt.lang, options)
    return Bitext.join([tokenize_pairs(batch, src, tgt) for batch in in_batches(pairs)])


def in_batches(pairs: Iterable[tuple[str, str]]) -> Iterator[list[tuple[str, str]]]:
    """The pairs in lists of bounded size."""
    batch, size = [], 0
    for pair in pairs:
        batch.append(pair)
        size += len(pair[0]) + len(pair[1]) + 20
        if size >= _BATCH_CHARACTERS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def tokenize_pairs(pairs: Sequence[tuple[str, str]], src: Tokenizer, tgt: Tokenizer) -> Bitext:
    src_lines, tgt_lines = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    return Bitext(src.tokens(src_lines).text, tgt.tokens(tgt_lines).text)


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
    packing = Path(prefix).suffix if Path(prefix).suffix[1:] in COMPRESSIONS else ""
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
