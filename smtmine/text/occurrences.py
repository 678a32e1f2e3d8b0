"""Where many phrases occur in a text, found by walking down their trie a level at a time."""

from typing import NamedTuple

import numpy as np

from smtmine.runtime.arrays import Ints, row_of
from smtmine.text.corpus import Text


class Occurrences(NamedTuple):
    """Phrase `phrases[k]` starts at token `places[k]` of sentence `sentences[k]`."""

    phrases: Ints
    sentences: Ints
    places: Ints


def occurrences(phrases: Text, text: Text) -> Occurrences:
    """Every occurrence, shortest phrases first. Of equal phrases, only one is reported."""
    tokens = phrases.vocabulary.find(text.vocabulary.words)[text.corpus.tokens]
    sentence_of, lengths = row_of(text.corpus.offsets), phrases.corpus.lengths
    live, starts = np.flatnonzero(lengths), np.flatnonzero(tokens >= 0)
    live_nodes, nodes = np.zeros_like(live), np.zeros_like(starts)
    found = [np.empty((2, 0), np.int64)]
    for depth in range(lengths.max(initial=0)):
        words = phrases.corpus.tokens[phrases.corpus.offsets[live] + depth]
        edges, live_nodes = np.unique(live_nodes << 32 | words, return_inverse=True)
        wanted = nodes << 32 | tokens[starts + depth]
        nodes = np.searchsorted(edges, wanted).clip(max=len(edges) - 1)
        matches = edges[nodes] == wanted
        complete = lengths[live] == depth + 1
        phrase_at = np.full(len(edges), -1)
        phrase_at[live_nodes[complete]] = live[complete]
        hits = matches & (phrase_at[nodes] >= 0)
        found.append(np.stack((phrase_at[nodes[hits]], starts[hits])))
        goes_on = matches & (starts + depth + 1 < text.corpus.offsets[sentence_of[starts] + 1])
        starts, nodes = starts[goes_on], nodes[goes_on]
        live, live_nodes = live[~complete], live_nodes[~complete]
    which, starts = np.concatenate(found, axis=1)
    sentences = sentence_of[starts]
    return Occurrences(which, sentences, starts - text.corpus.offsets[sentences])
