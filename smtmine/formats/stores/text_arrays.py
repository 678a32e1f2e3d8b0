"""Tokenised parallel text as arrays in a folder."""

from pathlib import Path

from smtmine.formats.stores.array_folder import load_json, map_arrays, save_arrays, save_json
from smtmine.text.corpus import Bitext, Corpus, Text, Vocabulary


def save_bitext(folder: Path, bitext: Bitext) -> None:
    for name, text in (("src", bitext.src), ("tgt", bitext.tgt)):
        save_arrays(folder / name, **text.corpus._asdict())
        save_json(folder / name / "words.json", text.vocabulary.words)


def load_bitext(folder: Path) -> Bitext:
    src, tgt = (
        Text(Vocabulary(load_json(side / "words.json")), Corpus(*map_arrays(side, Corpus._fields)))
        for side in (folder / "src", folder / "tgt")
    )
    return Bitext(src, tgt)
