"""Cutting words into subwords with a SentencePiece unigram model (Kudo 2018).

The first piece of a word is written as it is, and each later piece after `##`. A word that is not
cut, such as a number or a name in another script, therefore looks as it did, and a decoder that
copies it leaves no marker in the translation.
"""

from __future__ import annotations

import io
from collections import Counter
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

import numpy as np
import regex

from smtmine.runtime.arrays import offsets_of, ranges, row_of
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.text.corpus import Corpus, Links, Text

_CONTINUES = "##"
_WORD_START = "\u2581"  # SentencePiece's own marker
_LETTERS = regex.compile(r"[\p{L}\p{M}\u200c\u200d]+")
_LONGEST_WORD = 100  # characters; longer strings are not learned from
_RESERVED = 2  # pieces: the unknown one, and the start of a word


class Subwords:
    """A trained model. `model` is the content of a SentencePiece model file."""

    def __init__(self, model: bytes) -> None:
        from sentencepiece import SentencePieceProcessor

        self.model = model
        self._processor = SentencePieceProcessor()
        self._processor.load_from_serialized_proto(model)

    @staticmethod
    def learn(word_counts: Mapping[str, int], size: int) -> Subwords:
        """Learn `size` pieces from the letters of the words, or fewer if the words are too few."""
        from sentencepiece import SentencePieceTrainer

        counts: Counter[str] = Counter()
        for word, count in word_counts.items():
            for letters in _LETTERS.findall(word):
                counts[letters[:_LONGEST_WORD]] += count
        if not counts:
            raise SmtmineError("--subwords found no word to learn from in the source text")
        if size < (least := len(set("".join(counts))) + _RESERVED):
            raise SmtmineError(
                f"--subwords must be at least {least}, since each letter of the text needs a piece"
            )
        model = io.BytesIO()
        SentencePieceTrainer.train(
            sentence_iterator=(f"{word}\t{count}" for word, count in sorted(counts.items())),
            input_format="tsv",
            model_writer=model,
            vocab_size=size,
            hard_vocab_limit=False,
            character_coverage=1.0,
            normalization_rule_name="identity",
            bos_id=-1,
            eos_id=-1,
            num_threads=1,  # the result depends on their number
            minloglevel=2,
        )
        return Subwords(model.getvalue())

    @staticmethod
    def load(path: str | PathLike[str]) -> Subwords:
        """Read a model file."""
        try:
            return Subwords(Path(path).read_bytes())
        except OSError as error:
            raise InputError(path, error.strerror or str(error)) from None
        except RuntimeError:
            cause = "not a SentencePiece model; `adapt --subwords N` writes one as subwords.model"
            raise InputError(path, cause) from None

    def pieces(self, word: str) -> list[str]:
        """Cut one word. Characters that the model lacks stay together, without a marker."""
        first, *later = self._processor.encode(word, out_type=str) or [word]
        if first == _WORD_START and later:
            first = later.pop(0)
        unknown = self._processor.unk_id()
        marked = (p if self._processor.piece_to_id(p) == unknown else _CONTINUES + p for p in later)
        return [first.removeprefix(_WORD_START) or word, *marked]

    def cut(self, text: Text) -> Text:
        """Replace each word of unescaped text by its pieces."""
        of_words = Text.of(map(self.pieces, text.vocabulary.words))
        tokens, offsets = of_words.corpus.take(text.corpus.tokens)
        return Text(of_words.vocabulary, Corpus(tokens, offsets[text.corpus.offsets]))

    def spread(self, links: Links, source: Text) -> Links:
        """Give each piece the links of its word. `source` is the text before it is cut."""
        words, sentence_starts = source.corpus
        sizes = np.array([len(self.pieces(word)) for word in source.vocabulary.words], np.int64)
        first_pieces = offsets_of(sizes[words])
        pair = row_of(links.offsets)
        linked = sentence_starts[pair] + links.src
        counts = sizes[words[linked]]
        src = ranges(first_pieces[linked] - first_pieces[sentence_starts[pair]], counts)
        tgt = np.repeat(links.tgt, counts)
        order = np.lexsort((tgt, src, np.repeat(pair, counts)))
        return Links(src[order].astype(np.int32), tgt[order], offsets_of(counts)[links.offsets])
