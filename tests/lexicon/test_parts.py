from itertools import product

from smtmine.align.aligner import Aligner, train_aligner
from smtmine.lexicon.parts import Keys, Parts, key_hashes
from smtmine.text.affixes import Affixes
from smtmine.text.corpus import Bitext, Text, Vocabulary

ARABIC = ["كتاب", "مدرسة", "طالب", "شارع", "قلم", "جامعة", "حديقة", "سيارة", "نافذة", "طبيب"]
ENGLISH = [
    "book",
    "school",
    "pupil",
    "street",
    "pen",
    "college",
    "garden",
    "car",
    "window",
    "doctor",
]
KOREAN = ["집", "학교", "사람", "물", "책", "나라", "친구", "시간", "도시", "정부"]


def parts_of(prefixes, stems, suffixes):
    return Parts.of(Text.of(["".join(word)] for word in product(prefixes, stems, suffixes)))


def test_prefixes_are_learned_and_taken_off_new_words():
    parts = parts_of(["", "ال", "وال"], ARABIC, [""])
    assert parts.views(["والمطار", "مَطار"])[1:] == (["مطار"] * 2, ["مطا"] * 2)
    assert parts.views(["الم"])[1] == ["الم"]  # no stem would be left


def test_particles_are_learned():
    parts = parts_of([""], KOREAN, ["", "에서", "도"])
    assert parts.affixes == Affixes([], ["도", "에서"])
    assert parts.views(["산에서", "산도"])[1:] == parts.views(["산", "산"])[1:]


def test_no_text_gives_no_affixes():
    assert Parts.of(Text.of([])).affixes == Affixes()


def test_keys_are_found_by_their_hashes_as_by_their_names():
    words, parts = ["Houses", "經濟", "1,000", "والمطار", "house"], Parts(Affixes(["وال"], ["s"]))
    known = Vocabulary(dict.fromkeys(parts.keys(words[:4])))
    expected = known.find(parts.keys(words)).reshape(5, 3)
    keys, hashes = Keys(known.words), key_hashes(Vocabulary(words), parts)
    assert keys.find(hashes.distinct)[hashes.of_word].tolist() == expected.tolist()
    assert keys.of_whole(words).tolist() == expected[:, 0].tolist() == [0, 3, 6, 9, -1]
    assert Keys([]).of_whole(words).tolist() == [-1] * 5


def test_a_stored_aligner_knows_a_word_behind_a_new_prefix(tmp_path):
    entries = [
        (prefix + word, english)
        for word, english in zip(ARABIC, ENGLISH, strict=True)
        for prefix in ("", "وال")
    ] + [("مصنع", "factory"), ("دفتر", "notepad")] * 3
    seed = Bitext(*(Text.of([word] for word in side) for side in zip(*entries, strict=True)))
    train_aligner(seed, jobs=1).save(tmp_path)
    pair = Bitext(Text.of([["والدفتر", "والمصنع"]]), Text.of([["factory", "notepad"]]))
    links = Aligner.load(tmp_path).align(pair, jobs=1)
    assert (links.src.tolist(), links.tgt.tolist()) == ([0, 1], [1, 0])
