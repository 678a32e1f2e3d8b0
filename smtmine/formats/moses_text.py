"""Tokenised text as Moses and KenLM read it: one sentence a line, split at ASCII white space."""

import re

_WORD = re.compile(r"[^\x00\t-\r ]+")


def split_words(line: str) -> list[str]:
    return line.split() if line.isprintable() else _WORD.findall(line)
