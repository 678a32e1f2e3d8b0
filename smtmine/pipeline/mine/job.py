"""These records hold the input of a round's extraction steps, and the data that they share."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from smtmine.confidence.matching import Origins
from smtmine.extract.classifier.facts import WordFacts
from smtmine.extract.classifier.posteriors import WordTables
from smtmine.extract.documents.sentences import Sentences
from smtmine.extract.fragments.comparison import Comparer
from smtmine.extract.interface import Candidates
from smtmine.formats.stores.array_folder import load_record, map_array, map_arrays
from smtmine.formats.stores.collection import Store
from smtmine.lexicon.words import WORD, Side
from smtmine.pipeline.model.folder import Model
from smtmine.runtime.arrays import Bools, Ints

SIDES = ("src", "tgt")


@dataclass(frozen=True)
class Job:
    """A job is the candidate pairs between two stores, and the model that is to score them."""

    src: Store
    tgt: Store
    candidates: Path
    model: Model
    model_key: str
    retrieved: bool  # by a search, so that they compete; or else the user made the pairs

    def sentences(self) -> list[Ints]:
        """Return the numbers of the source and of the target sentence of each candidate."""
        return map_arrays(self.candidates, SIDES)

    def take(self, numbers: Ints | slice) -> Candidates:
        return Candidates(self.src.text, self.tgt.text, *self.sentences()).take(numbers)


@dataclass(frozen=True)
class Described:
    """This reads the tables of words and sentences that `preparation.describe` has stored.

    Each property maps its files anew, and has the source side first.
    """

    folder: Path

    @property
    def tables(self) -> WordTables:
        src, tgt = (load_record(self.folder / side / "words", Side) for side in SIDES)
        # The file does not say that the records are aligned.
        return WordTables.of(*(side._replace(words=side.words.view(WORD)) for side in (src, tgt)))

    @property
    def origins(self) -> list[Origins]:
        return [load_record(self.folder / side / "origins", Origins) for side in SIDES]

    def comparer(self, model: Model) -> Comparer:
        src, tgt = (load_record(self.folder / side / "facts", WordFacts) for side in SIDES)
        return Comparer(self.tables, model.networks, (src, tgt), model.langs)


@dataclass(frozen=True)
class Prepared(Described):
    """This also reads what `preparation.screen` has stored about the language of each sentence."""

    screened: Path

    @property
    def sentences(self) -> list[Sentences]:
        """The sentences that the document aligner may use."""
        return [load_record(self.screened / side / "sentences", Sentences) for side in SIDES]

    @property
    def foreign(self) -> list[Bools]:
        """For each side, whether each sentence is in a third language."""
        return [map_array(self.screened / side, "foreign") for side in SIDES]

    def are_barred(self, src: Ints, tgt: Ints) -> Bools:
        """Mark the retrieved pairs that have a side in a third language, or both in one language.

        The latter shows in that each of the two sentences also stands in the other collection.
        """
        foreign, (src_in_both, tgt_in_both) = self.foreign, self._in_both
        return foreign[0][src] | foreign[1][tgt] | (src_in_both[src] & tgt_in_both[tgt])

    @property
    def _in_both(self) -> list[Bools]:
        return [map_array(self.folder / side, "in_both") for side in SIDES]
