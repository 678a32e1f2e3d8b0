"""Language models of other toolkits, which can pass for ARPA files."""

from pathlib import Path

from smtmine.formats.files.text_files import ReadOptions, StrPath, read_text
from smtmine.runtime.errors import InputError

_COMPILE_LM = "compile-lm --text=yes FILE lm.arpa"
_OTHER_FORMATS = {
    ("iARPA", "qARPA"): ("IRSTLM's own iARPA or qARPA format", _COMPILE_LM),
    ("blmt", "Qblmt"): ("a binary model of IRSTLM", _COMPILE_LM),
    ("SRILM_BINARY",): ("a binary model of SRILM", "ngram -order N -lm FILE -write-lm lm.arpa"),
}


def refuse_other_formats(path: StrPath) -> None:
    """Name the cure for a file of IRSTLM or SRILM that is no ARPA file, though it may look so."""
    if not Path(path).is_file():  # a pipe can be read only once
        return
    head = next(read_text(path, ReadOptions("latin-1")), "").lstrip()
    for marks, (kind, cure) in _OTHER_FORMATS.items():
        if head.startswith(marks):
            raise InputError(path, f"this is {kind}; `{cure}` makes an ARPA file of it")
