"""An aligner on disk: a small record, and a zip archive of its words and arrays."""

import io
import json
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from smtmine.align.chain import Chain
from smtmine.align.grid import DIRECTIONS
from smtmine.align.parameters import Parameters
from smtmine.align.segmentation import Segmenter
from smtmine.align.table import Table
from smtmine.align.translation_table import TranslationTable, Words
from smtmine.formats.files.versioned import read_versioned, write_versioned
from smtmine.formats.stores.array_folder import read_archive
from smtmine.runtime.choices import Agreement
from smtmine.runtime.errors import InputError
from smtmine.text.affixes import Affixes
from smtmine.text.corpus import Vocabulary

_VERSION = 2
_RECORD, _ARCHIVE = "aligner.json", "parameters.zip"


@dataclass(frozen=True)
class _Record:
    archive_crc32: int  # kernels check no index, so damage must not reach them
    src_prefixes: list[str]
    tgt_prefixes: list[str]


_EARLIER: dict[int, dict[str, Any]] = {1: {"src_prefixes": [], "tgt_prefixes": []}}


def save_parameters(folder: Path, parameters: Parameters, agreement: Agreement) -> None:
    lexicon = parameters.lexicon
    groups: dict[str, Any] = {"counts": lexicon.counts}
    groups |= {f"chain{k}": chain for k, chain in enumerate(parameters.chains)}
    groups |= {f"segmenter{k}": segmenter for k, segmenter in enumerate(parameters.segmenters)}
    sides = {"src": lexicon.src, "tgt": lexicon.tgt}
    arrays = {f"{side}_frequency": words.frequency for side, words in sides.items()}
    arrays |= {f"{side}_key_of": words.key_of for side, words in sides.items()}
    for name, group in groups.items():
        arrays |= {f"{name}_{field}": array for field, array in group._asdict().items()}
    strings = [agreement, lexicon.src.vocabulary.words, lexicon.tgt.vocabulary.words]

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:  # `np.savez`, without the time of day
        archive.writestr(zipfile.ZipInfo("strings.json"), json.dumps(strings))
        for side, words in sides.items():
            archive.writestr(zipfile.ZipInfo(f"{side}_keys.json"), json.dumps(words.keys.words))
        for name, array in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as file:
                np.save(file, array, allow_pickle=False)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / _ARCHIVE).write_bytes(packed.getbuffer())
    prefixes = lexicon.src.affixes.prefixes, lexicon.tgt.affixes.prefixes
    record = _Record(zlib.crc32(packed.getbuffer()), *prefixes)
    write_versioned(folder / _RECORD, _VERSION, vars(record))


def load_parameters(folder: Path) -> tuple[Parameters, Agreement]:
    record, path = read_versioned(folder / _RECORD, _VERSION, _Record, _EARLIER), folder / _ARCHIVE
    if not path.is_file() or zlib.crc32(packed := path.read_bytes()) != record.archive_crc32:
        raise InputError(path, "is missing or damaged; train the model again")
    archive = read_archive(packed)

    def group(name: str, kind: Any) -> Any:
        return kind._make(archive[f"{name}_{field}"] for field in kind._fields)

    def words(side: str, spellings: list[str]) -> Words:
        frequency = archive[f"{side}_frequency"]
        affixes = Affixes(getattr(record, f"{side}_prefixes"))
        if f"{side}_key_of" not in archive:  # the keys are optional: they only save time
            return Words.of(spellings, frequency, affixes)
        keys = Vocabulary(json.loads(archive[f"{side}_keys.json"]))
        return Words(Vocabulary(spellings), frequency, keys, archive[f"{side}_key_of"], affixes)

    agreement, src_words, tgt_words = json.loads(archive["strings.json"])
    src, tgt = words("src", src_words), words("tgt", tgt_words)
    segmented = DIRECTIONS if "segmenter0_emission" in archive else ()
    parameters = Parameters(
        TranslationTable.of(src, tgt, group("counts", Table)),
        [group(f"chain{k}", Chain) for k in DIRECTIONS],
        [group(f"segmenter{k}", Segmenter) for k in segmented],
    )
    return parameters, agreement
