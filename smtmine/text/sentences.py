"""Sentence boundaries in running text."""

import re
from collections.abc import Iterator

import sentencex

from smtmine.text.normalize import normalize, normalize_with_origins
from smtmine.text.tokens import base_language, rules_for

_LINE = re.compile("[^\n\r\v\f\x85\u2028\u2029]+")
_LAST_WORD = re.compile(r"\b(\w+)\.\s+$")


def sentence_spans(text: str, lang: str) -> Iterator[tuple[int, int]]:
    """The start and end of each sentence, without the white space around it.

    A line break always ends a sentence.
    """
    lang = base_language(lang)
    for line in _LINE.finditer(text):
        if normalize(line[0]) == line[0]:
            spans = list(_split_line(line[0], lang))
        else:
            normal, origins = normalize_with_origins(line[0])
            spans = [(origins[a][0], origins[b - 1][1]) for a, b in _split_line(normal, lang)]
        for start, end in spans:
            yield line.start() + start, line.start() + end


def trimmed(text: str, start: int, end: int) -> tuple[int, int]:
    """The span without white space at its edges; empty if it holds nothing else."""
    piece = text[start:end].lstrip()
    start = end - len(piece)
    return start, start + len(piece.rstrip())


def _split_line(line: str, lang: str) -> Iterator[tuple[int, int]]:
    starts = [0]
    for sentence in sentencex.get_sentence_boundaries(lang, line)[1:]:
        start, _ = trimmed(line, sentence["start_index"], len(line))
        if start < len(line) and _may_start_sentence(line, start, lang):
            starts.append(start)
    for start, end in zip(starts, [*starts[1:], len(line)], strict=True):
        start, end = trimmed(line, start, end)
        if start < end:
            yield start, end


def _may_start_sentence(line: str, start: int, lang: str) -> bool:
    """Not inside `Arch.Design`, at the `she` of `"Why?" she asked`, or after the French `M.`."""
    before = line[start - 1]
    if (before.isascii() and not before.isspace()) or line[start].islower():
        return False
    title = _LAST_WORD.search(line, max(start - 20, 0), start)
    return not (
        title and title[1][0].isupper() and title[1] in rules_for(lang).NONBREAKING_PREFIXES
    )
