import pytest

import smtmine
from smtmine.text.casing import Caser
from smtmine.text.tokens import Tokenizer
from smtmine.text.variants import one_spelling


@pytest.mark.parametrize(
    ("lang", "given", "plain"),
    [
        ("sr", "Љубав и ЊЕГОШ, Џеп у Ђурђеву", "Ljubav i NJEGOŠ, Džep u Đurđevu"),
        ("bos", "Сарајево", "Sarajevo"),
        ("sr-Cyrl", "Београд и Google", "Београд и Google"),
        ("ru", "Москва", "Москва"),
        ("uz", "Ўзбекистон ер, oʻgʻil va o‘g‘il", "O'zbekiston yer, o'g'il va o'g'il"),
        ("fa", "كوچكي ٤٥", "کوچکی ۴۵"),
        ("ur", "كي", "کی"),
        ("ar", "کبیر جـــدا", "كبير جدا"),
        ("ps", "كي", "کي"),
        ("ro", "Ţară şi oraş", "Țară și oraș"),
        ("tr", "bașka", "başka"),
        ("ca", "paral.lel, coŀlegi i cel•la", "paral·lel, col·legi i cel·la"),
        ("uk", "м’яч і мʼята", "м'яч і м'ята"),
        ("he", "צה״ל וג׳ון", "צה\"ל וג'ון"),
        ("ml", "അവന്\u200d", "അവൻ"),
        ("zh-CN", "經濟", "经济"),
        ("zh-TW", "經濟", "經濟"),
        ("en", "the cats’ toys aren´t from the ’80s", "the cats' toys aren't from the '80s"),
        ("en", "a ‘dog’s life’ or ‘no’", "a ‘dog's life’ or ‘no’"),
    ],
)
def test_variants_get_one_spelling_and_the_same_tokens(lang, given, plain):
    assert one_spelling(given, lang) == plain == one_spelling(plain, lang)
    first, second = Tokenizer(lang).text([given, plain])
    assert first == second


@pytest.mark.parametrize(
    ("lang", "word"),
    [("ca", "instal·lació"), ("uk", "об’єкт"), ("be", "сям'я"), ("uz", "qoʻshiq"), ("he", "ארה״ב")],
)
def test_a_mark_that_is_a_letter_does_not_split_its_word(lang, word):
    tokens = Tokenizer(lang).tokens([f"{word}, {word}"])
    assert tokens.text.sentence(0) == [one_spelling(word, lang), ",", one_spelling(word, lang)]
    assert tokens.ends[0] == len(word)


@pytest.mark.parametrize("lang", ["tr", "az"])
def test_turkic_capitals(lang):
    line = "Irmak ve İl ILIK"
    assert Tokenizer(lang).text([line]).mapped(str.lower).sentence(0) == [
        *("ırmak", "ve", "il", "ılık")
    ]
    tokenizer = Tokenizer(lang).with_all_capitals()
    text = tokenizer.text([line, "bu ırmak İzmir", "İzmir il"])
    assert text.sentence(0) == line.split()
    caser = Caser("true", tokenizer.lower)
    caser.learn(text)
    assert [words[0] for words in caser(text)] == ["ırmak", "bu", "İzmir"]


def test_the_second_version_of_the_rules_stays():
    def second(lang, line):
        return Tokenizer(lang, version=2).text([line]).sentence(0)

    assert second("sr", "Ниш") == ["Ниш"]
    assert second("tr", "İl Irmak") == ["İl", "Irmak"]
    assert second("en", "it’s") == ["it", "’", "s"]


def test_serbian_is_mined_in_both_scripts(data, tmp_path):
    folder = data / "inputs" / "two-scripts"
    collections = folder / "sr-mixed.jsonl", folder / "en.jsonl"
    options = {"src_lang": "sr", "tgt_lang": "en", "seed": folder / "seed", "jobs": 1}
    smtmine.mine(*collections, out=tmp_path, case="keep", **options)
    rows = (tmp_path / "pairs.tsv").read_text("utf-8").splitlines()[1:]
    assert sum(row.split("\t")[9].count(".") for row in rows) == 36  # some may come in twos
    assert sum("је" in row for row in rows) == 12
    assert "је" not in (tmp_path / "corpus.sr").read_text("utf-8")
