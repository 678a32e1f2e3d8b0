"""The model folder, and its parts, each of which is read when it is first needed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from smtmine.align.aligner import Aligner
from smtmine.extract.classifier.cohesion import Grouping
from smtmine.extract.classifier.lexical_model import Cohesion, LexicalModel
from smtmine.extract.classifier.network import Network
from smtmine.extract.classifier.pair_scores import UNTRAINED, Networks
from smtmine.extract.fragments.habits import Habits
from smtmine.formats.files.text_files import StrPath
from smtmine.formats.files.versioned import read_versioned, write_versioned
from smtmine.formats.stores.array_folder import (
    load_json,
    map_array,
    map_arrays,
    save_arrays,
    save_json,
)
from smtmine.formats.stores.text_arrays import load_bitext
from smtmine.lexicon.counts import Lexicon, Usage
from smtmine.lexicon.letters import NO_CORRESPONDENCES, Alphabet
from smtmine.lexicon.parts import Keys, Parts
from smtmine.lexicon.word_pairs import WordPairs
from smtmine.pipeline.model.coverage import (
    check_model_languages,
    uncut_words,
    warn_if_raw,
    word_frequencies,
)
from smtmine.pipeline.steps.manifest import Listing, listing_of
from smtmine.runtime.arrays import Ints
from smtmine.runtime.errors import InputError
from smtmine.runtime.sparse import Rows
from smtmine.text.corpus import Bitext, Links, Text, Vocabulary
from smtmine.text.seed_language import Language, languages_of
from smtmine.text.tokens import TOKENIZATION, Tokenizer, shared_tokenizer

_FORMAT = 2
_EARLIER = {1: {"tokenization": 1, "has_spelling": False}}
_COUNTS = ("seen", "unlinked", "running", "links")
_TOO_SMALL = (
    "the seed is too small to train the classifiers on, so confidences are rough; "
    "a few hundred sentence pairs would do"
)


@dataclass(frozen=True)
class Description:
    """This is the content of model.json.

    The model's training text is its `sentences`, then its `entries`, then its `mined` pairs.
    """

    src_lang: str
    tgt_lang: str
    tokenized: bool
    sentences: int = 0  # of the seed
    entries: int = 0  # of a word list
    mined: int = 0
    seeded: bool = True  # or else its entries are strings that two collections share
    has_networks: bool = False
    has_near_misses: bool = False  # the network for them, which format 1 lacks
    has_spelling: bool = True  # learned word parts and letters, which format 1 lacks
    tokenization: int = TOKENIZATION  # the version of the rules that cut its text

    def parts(self) -> list[Ints]:
        """Return the indices of the sentences, the entries and the mined pairs in that text."""
        ends = np.cumsum((self.sentences, self.entries, self.mined))
        return np.split(np.arange(ends[-1]), ends[:-1])

    def save(self, folder: Path) -> None:
        write_versioned(folder / "model.json", _FORMAT, asdict(self), indent=2)


@dataclass(frozen=True)
class _Spelling:
    """This is the content of one side's spelling.json."""

    parts: Parts
    alphabet: Alphabet


@dataclass(frozen=True)
class Model:
    """A model is a folder with a word aligner, a lexicon, networks and two language models."""

    folder: Path
    about: Description

    @staticmethod
    def load(folder: StrPath, src_lang: str | None = None, tgt_lang: str | None = None) -> Model:
        """Open the model in a folder, and refuse it if the given languages are not its own."""
        if not Path(folder, "model.json").is_file():
            inner = Path(folder, "model")
            is_run = (inner / "model.json").is_file()
            hint = f"try {inner}" if is_run else "`smtmine train` makes one"
            cause = "holds no model.json" if Path(folder).exists() else "no such folder"
            raise InputError(folder, f"{cause}, so it is not a model; {hint}")
        about = read_versioned(Path(folder, "model.json"), _FORMAT, Description, _EARLIER)
        own = about.src_lang, about.tgt_lang
        check_model_languages(folder, own, (src_lang or own[0], tgt_lang or own[1]))
        return Model(Path(folder).absolute(), about)

    def __reduce__(self) -> tuple[type[Model], tuple[Path, Description]]:
        return Model, (self.folder, self.about)  # a worker reads what it needs by itself

    def prefetch(self) -> None:
        """Read the parts that mining needs, so that damage is found before the long work."""
        _ = self.files, self.frequencies, self.seed_word_pairs
        self.lexical_model.lexicon.prepare()
        self.aligner.prepare()  # as the first kernel, it also starts Numba

    @cached_property
    def files(self) -> Listing:
        return listing_of(self.folder)

    @cached_property
    def aligner(self) -> Aligner:
        return Aligner.load(self.folder / "aligner")

    @property
    def bitext(self) -> Bitext:
        """The training text, lower-cased and unescaped.

        Like `links`, it is mapped anew on each use, so that its memory is freed afterwards.
        """
        with self._reading():
            return load_bitext(self.folder / "text")

    @property
    def links(self) -> Links:
        with self._reading():
            return Links(*map_arrays(self.folder / "text" / "links", Links._fields))

    @cached_property
    def frequencies(self) -> list[Counter[str]]:
        return word_frequencies(self.bitext)

    @cached_property
    def seed_word_pairs(self) -> WordPairs:
        counts, seed_size = WordPairs(), self.about.sentences + self.about.entries
        counts.add(self.bitext, self.links, in_seed=True, pairs=seed_size)
        return counts

    @cached_property
    def lexical_model(self) -> LexicalModel:
        with self._reading():
            (src, src_cohesion), (tgt, tgt_cohesion) = (
                _load_side(self.folder / side, self.about.has_spelling) for side in ("src", "tgt")
            )
            letters = NO_CORRESPONDENCES
            if self.about.has_spelling:
                letters = map_array(self.folder, "correspondences")
        return LexicalModel(Lexicon(src, tgt, letters), src_cohesion, tgt_cohesion)

    @cached_property
    def networks(self) -> Networks:
        """The model's networks, or untrained ones if its seed was too small."""
        if not self.about.has_networks:
            return UNTRAINED

        def read(name: str) -> Network:
            return Network(*map_arrays(self.folder / "networks" / name, Network._fields))

        with self._reading():
            if self.about.has_near_misses:
                return Networks._make(map(read, Networks._fields))
            return Networks.without_near_misses(read("pairs"), read("tokens"))

    @cached_property
    def languages(self) -> tuple[Language, Language]:
        """Profiles of the two languages from the seed's sentences, to recognise a third by."""
        return languages_of(self.bitext.take(self.about.parts()[0]))

    @property
    def langs(self) -> tuple[str, str]:
        return self.about.src_lang, self.about.tgt_lang

    @cached_property
    def habits(self) -> Habits:
        """What the model's sentences show about its two languages, besides the lexicon."""
        sentences, _, mined = self.about.parts()
        return Habits.of(self.bitext.take(np.append(sentences, mined)), self.langs)

    def tokenizers(self, tokenized: bool) -> tuple[Tokenizer, Tokenizer]:
        """Return the tokenisers that the model was trained with, or ones that split at spaces.

        The latter are returned if `tokenized` is set, or if the model was trained on tokenised
        text.
        """
        about, tokenized = self.about, tokenized or self.about.tokenized
        src = shared_tokenizer(about.src_lang, tokenized, about.tokenization)
        return src, shared_tokenizer(about.tgt_lang, tokenized, about.tokenization)

    def warn_if_raw(self, *texts: Text) -> None:
        """Warn if the model was trained on tokenised text, and these texts look untokenised."""
        if self.about.tokenized:
            warn_if_raw(self.folder, *texts)

    @property
    def why_untrained(self) -> str:
        """The warning for a model without networks."""
        return uncut_words(self.frequencies, self.langs, "the seed") or _TOO_SMALL

    def language_model(self, side: str) -> Path:
        """Return the path of the language model for the side `src` or `tgt`."""
        path = next(self.folder.glob(f"{side}.lm*"), None)
        if path is None:
            raise InputError(self.folder, f"the model is damaged: {side}.lm is missing")
        return path

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (OSError, ValueError, EOFError) as error:
            raise InputError(
                self.folder, f"the model is damaged ({error}); train it again"
            ) from None


def save_lexical_model(folder: Path, lexical_model: LexicalModel) -> None:
    lexicon = lexical_model.lexicon
    sides = (
        ("src", lexicon.src, lexical_model.src_cohesion),
        ("tgt", lexicon.tgt, lexical_model.tgt_cohesion),
    )
    save_arrays(folder, correspondences=lexicon.correspondences)
    for name, usage, cohesion in sides:
        counts = {count: getattr(usage, count) for count in _COUNTS}
        save_arrays(folder / name, **counts, **usage.table._asdict(), cohesion=cohesion.pmi)
        save_json(folder / name / "keys.json", usage.keys.names)
        save_json(folder / name / "frequent.json", cohesion.grouping.frequent.words)
        spelling = _Spelling(usage.parts, usage.alphabet)
        write_versioned(folder / name / "spelling.json", _FORMAT, asdict(spelling), indent=2)


def _load_side(folder: Path, has_spelling: bool) -> tuple[Usage, Cohesion]:
    keys = Keys(load_json(folder / "keys.json"))
    frequent = Vocabulary(load_json(folder / "frequent.json"))
    seen, unlinked, running, links = map_arrays(folder, _COUNTS)
    table, spelling = Rows(*map_arrays(folder, Rows._fields)), _Spelling(Parts(), Alphabet())
    if has_spelling:
        spelling = read_versioned(folder / "spelling.json", _FORMAT, _Spelling)
    usage = Usage(keys, seen, unlinked, running, links, table, spelling.parts, spelling.alphabet)
    return usage, Cohesion(Grouping(frequent), map_array(folder, "cohesion"))
