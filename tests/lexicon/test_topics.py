import numpy as np
import pytest

from smtmine.lexicon.topics import rarity_in_documents
from smtmine.lexicon.words import WORD
from smtmine.text.corpus import Text


def test_a_word_is_commoner_where_other_sentences_of_its_document_have_it():
    documents = [["lee said lee", "", "lee left"], ["lee came", "she said said"], []]
    corpus = Text.of(line.split() for lines in documents for line in lines).corpus
    words = np.zeros(corpus.tokens.max() + 1, WORD)
    words["key"], words["rarity"] = np.arange(len(words))[:, None], 1000
    expected = []
    for lines in documents:
        for k, line in enumerate(lines):
            rest = " ".join(lines[:k] + lines[k + 1 :]).split()
            shares = (rest.count(word) / (len(rest) + 50) for word in line.split())
            expected += (1 / (0.6 / 1000 + 0.4 * share) for share in shares)
    rarity = rarity_in_documents(words[corpus.tokens], corpus, np.array([0, 3, 5, 5]))
    assert rarity == pytest.approx(np.tile(expected, (3, 1)).T, rel=1e-5)
