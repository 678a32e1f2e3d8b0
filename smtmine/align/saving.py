"""An aligner on disk: its words in `aligner.json`, and its arrays in `parameters.npz`."""

import io
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast, get_args

import numpy as np

from smtmine.align.chain import Chain
from smtmine.align.grid import DIRECTIONS
from smtmine.align.lexicon import Lexicon, Words
from smtmine.align.parameters import Parameters
from smtmine.align.segmentation import Segmenter
from smtmine.align.table import Table
from smtmine.formats.versioned import read_versioned, write_versioned
from smtmine.runtime.choices import Agreement
from smtmine.runtime.errors import InputError

_VERSION = 1
_RECORD, _ARRAYS = "aligner.json", "parameters.npz"


@dataclass(frozen=True)
class _Record:
    agreement: str
    src_words: str  # one a line
    tgt_words: str


def save_parameters(folder: Path, parameters: Parameters, agreement: Agreement) -> None:
    lexicon = parameters.lexicon
    groups: dict[str, Any] = {"counts": lexicon.counts}
    groups |= {f"chain{k}": chain for k, chain in enumerate(parameters.chains)}
    groups |= {f"segmenter{k}": segmenter for k, segmenter in enumerate(parameters.segmenters)}
    arrays = {"src_frequency": lexicon.src.frequency, "tgt_frequency": lexicon.tgt.frequency}
    for name, group in groups.items():
        arrays |= {f"{name}_{field}": array for field, array in group._asdict().items()}

    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(folder / _ARRAYS, "w") as archive:  # `np.savez`, without the time of day
        for name, array in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as file:
                np.lib.format.write_array(file, array, allow_pickle=False)
    src, tgt = (
        "".join(f"{word}\n" for word in words.keys[0].words) for words in (lexicon.src, lexicon.tgt)
    )
    write_versioned(folder / _RECORD, _VERSION, vars(_Record(agreement, src, tgt)))


def load_parameters(folder: Path) -> tuple[Parameters, Agreement]:
    """Kernels check no index, so the archive's checksums and the sizes are checked here."""
    record = read_versioned(folder / _RECORD, _VERSION, _Record)
    try:
        with zipfile.ZipFile(folder / _ARRAYS) as archive:
            arrays = {
                name.removesuffix(".npy"): np.load(io.BytesIO(archive.read(name)))
                for name in archive.namelist()
            }
        return _assembled(record, arrays), cast(Agreement, record.agreement)
    except FileNotFoundError:
        raise InputError(folder / _ARRAYS, "is missing; train the model again") from None
    except (zipfile.BadZipFile, EOFError, KeyError, ValueError, NotImplementedError):
        raise InputError(folder, "is damaged; train the model again") from None


def _assembled(record: _Record, arrays: dict[str, np.ndarray]) -> Parameters:
    def group(name: str, kind: Any) -> Any:
        return kind._make(arrays[f"{name}_{field}"] for field in kind._fields)

    src = Words.of(record.src_words.split("\n")[:-1], arrays["src_frequency"])
    tgt = Words.of(record.tgt_words.split("\n")[:-1], arrays["tgt_frequency"])
    whole = all(len(words.keys[0]) == words.key_of.shape[1] == len(words) for words in (src, tgt))
    if not whole or record.agreement not in get_args(Agreement):
        raise ValueError("the record does not describe the arrays")
    segmented = DIRECTIONS if "segmenter0_emission" in arrays else ()
    return Parameters(
        Lexicon(src, tgt, group("counts", Table)),
        [group(f"chain{k}", Chain) for k in DIRECTIONS],
        [group(f"segmenter{k}", Segmenter) for k in segmented],
    )
