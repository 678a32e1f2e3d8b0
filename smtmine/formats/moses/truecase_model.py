"""The models of Moses' `train-truecaser.perl`: lines such as `the (97/100) The (3)`."""

import re
from collections.abc import Iterator

from smtmine.formats.files.text_files import ReadOptions, StrPath, is_plain_file, read_lines
from smtmine.runtime.errors import InputError
from smtmine.text.escaping import unescape

_COUNT = r"[\d.e+-]+"
_LINE = re.compile(rf"\s*\S+\s+\({_COUNT}/{_COUNT}\)(\s+\S+\s+\({_COUNT}\))*\s*", re.ASCII)


def is_truecase_model(path: StrPath, options: ReadOptions) -> bool:
    """A pipe, which can be read only once, is taken for text."""
    if str(path) == "-" or not is_plain_file(path):
        return False
    return bool(_LINE.fullmatch(next(filter(str.strip, read_lines(path, options)), "")))


def read_truecase_model(path: StrPath, options: ReadOptions) -> Iterator[list[str]]:
    """The known forms of each word, unescaped, and the commonest first."""
    for number, line in enumerate(read_lines(path, options), 1):
        if _LINE.fullmatch(line):
            yield list(map(unescape, re.findall(r"\S+", line, re.ASCII)[::2]))
        elif line.strip():
            cause = "expected a line of a truecase model, such as `the (97/100) The (3)`"
            raise InputError(path, cause, number)
