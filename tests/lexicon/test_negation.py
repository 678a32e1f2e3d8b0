import random

from smtmine.lexicon.negation import learn_negators
from smtmine.text.corpus import Bitext, Text, Vocabulary


def invented(pairs=1000):
    """English, and a language that negates its verbs with the ending `ulla`."""
    generator, src, tgt = random.Random(0), [], []
    for _ in range(pairs):
        noun, verb = generator.randrange(40), generator.randrange(200)
        negator = generator.choices(["", "not", "nobody"], (16, 4, 1))[0]
        yet = negator == "not" and generator.random() < 0.3
        src.append([f"n{noun}", f"v{verb}x{'ulla' * bool(negator)}", *["inum"] * yet])
        tgt.append([f"noun{noun}", *negator.split(), f"verb{verb}", *["yet"] * yet])
    return Bitext(Text.of(src), Text.of(tgt))


def test_an_ending_and_a_second_negator_are_learned_from_one_known_word():
    src, tgt = learn_negators(invented(), ("xx", "en"))
    assert (src.of_words(Vocabulary(["newulla", "v1x", "inum"])) > 0.8).tolist() == [1, 0, 0]
    assert (tgt.of_words(Vocabulary(["Not", "nobody", "yet"])) > 0.8).tolist() == [1, 1, 0]


def test_nothing_is_learned_without_a_known_word_or_without_text():
    for text, langs in ((invented(), ("xx", "yy")), (invented(0), ("es", "en"))):
        src, tgt = learn_negators(text, langs)
        assert not any((src.strengths | tgt.strengths).values())
