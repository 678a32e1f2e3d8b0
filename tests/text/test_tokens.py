import gzip
import pickle
import unicodedata
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sacremoses import MosesTokenizer

from smtmine.lexicon.parts import Parts
from smtmine.text.escaping import escape, unescape
from smtmine.text.normalize import normalize
from smtmine.text.tokens import Tokenizer
from smtmine.text.variants import one_spelling, orthography

CHUNKS = [
    *[
        "Mr.",
        "No.",
        "M.",
        "etc.",
        "U.S.",
        "end.",
        "año.",
        "é,",
        "5,",
        "5,300",
        "3.5",
        "7",
        "wait...",
        *("(No.)", "(5),", "‘l'a’.", "“a,", "(a-b)”"),
        "x-y",
        "x-",
    ],
    *[
        "don't",
        "l'eau",
        "l'été,",
        "d'M.",
        "it's.",
        "qu'aujourd'hui",
        "l'",
        "'a",
        "1990's",
        "dogs'",
        '"so."',
        "(a)",
        "why?",
        "a;",
        "Word",
        "word",
        "€5",
        "a|b",
        "<s>",
        ",",
    ],
]
MOSES = {lang: MosesTokenizer(lang) for lang in ("en", "fr", "es", "hsb")}
OURS = {lang: Tokenizer(lang) for lang in (*MOSES, "zh", "hi", "ja", "th")}


def slices(tokenizer, line):
    tokens = tokenizer.tokens([line])
    return [line[start:end] for start, end in zip(tokens.starts, tokens.ends, strict=True)]


@given(st.sampled_from(sorted(MOSES)), st.lists(st.lists(st.sampled_from(CHUNKS)).map(" ".join)))
def test_tokens_are_those_of_sacremoses(lang, lines):
    assert list(OURS[lang].text(lines)) == [
        MOSES[lang].tokenize(one_spelling(line, lang), escape=False) for line in lines
    ]


@pytest.mark.parametrize("name", ["fr-en.fr", "fr-en.en", "es-en.es"])
def test_real_text_gets_the_tokens_of_sacremoses(data, name):
    lang = name[-2:]
    with gzip.open(data / "seed" / f"{name}.gz", "rt", encoding="utf-8", newline="\n") as file:
        lines = [one_spelling(line, lang) for line in islice(file, 1500)]
    assert list(OURS[lang].text(lines)) == [
        MOSES[lang].tokenize(line, escape=False) for line in lines
    ]


@given(st.sampled_from(sorted(OURS)), st.text() | st.text("กัน่ำかカー北ខ្သ်a1.， \u200b\u200d\u3099"))
def test_any_text_is_covered_by_tokens_in_order(lang, line):
    tokens = OURS[lang].with_all_capitals().tokens([line])
    spelled = orthography(lang).with_plain_marks(line)
    assert "".join(tokens.text.sentence(0)) == "".join(map(normalize, spelled.split()))
    assert all(tokens.starts < tokens.ends)
    assert list(tokens.starts) == sorted(tokens.starts)


def test_offsets_refer_to_the_text_as_given():
    line = unicodedata.normalize("NFD", "😀  El ni\xadño\u200b, ¿qué?")
    assert OURS["es"].text([line]).sentence(0) == ["😀", "El", "niño", ",", "¿", "qué", "?"]
    assert slices(OURS["es"], line)[2] == unicodedata.normalize("NFD", "ni\xadño")


@pytest.mark.parametrize(
    ("lang", "line", "expected"),
    [
        ("hi", "यह किताब अच्छी है।", ["यह", "किताब", "अच्छी", "है", "।"]),
        ("ur", "یہ کِتاب ہے۔", ["یہ", "کِتاب", "ہے", "۔"]),
        ("ko", "이것은 책입니다.", ["이것은", "책입니다", "."]),
        ("zh-CN", "我们在北京，3.5元", ["我们", "在", "北京", "，", "3.5", "元"]),
        ("zh", "中國的經濟", ["中國", "的", "經濟"]),
        ("cmn_Hans", "我们在北京", ["我们", "在", "北京"]),
        ("yue", "我們在香港", ["我們", "在", "香港"]),
        ("ja", "😀東京でNHKを見る。", ["😀", "東京", "で", "NHK", "を", "見る", "。"]),
        ("th", "ฉันชอบแมว 3 ตัว", ["ฉัน", "ชอบ", "แมว", "3", "ตัว"]),
        ("th", "ตา\u200bกลม ตาก\u200bลม", ["ตา", "กลม", "ตาก", "ลม"]),
        ("lo", "ພາສາລາວ", ["ພາສາ", "ລາວ"]),
        ("km", "ខ្ញុំទៅផ្សារ។", ["ខ្ញុំ", "ទៅ", "ផ្សារ", "។"]),
        ("my", "သူလာသည်။", ["သူ", "လာ", "သည်", "။"]),
        ("xx", "ฉันชอบแมว", ["ฉัน", "ชอบ", "แมว"]),
        ("ar", "١٬٠٠٠ و ٣٫٥", ["١٬٠٠٠", "و", "٣٫٥"]),
        ("ja", "１，０００円と３．５", ["１，０００", "円", "と", "３．５"]),
    ],
)
def test_other_scripts_keep_whole_words(lang, line, expected):
    assert slices(Tokenizer(lang), line) == expected


def test_the_first_version_of_the_rules_stays():
    def first(lang, line):
        return pickle.loads(pickle.dumps(Tokenizer(lang, version=1))).text([line]).sentence(0)

    assert first("th", "ฉันชอบแมว") == ["ฉันชอบแมว"]
    assert first("zh", "我们在北京") == ["我们", "在", "北京"] != first("cmn", "我们在北京")
    assert first("fra", "l'eau") == ["l", "'", "eau"]
    assert Tokenizer("fra").text(["l'eau"]).sentence(0) == ["l'", "eau"]


def test_tokenized_text_is_only_split():
    assert list(Tokenizer("zh", tokenized=True).text(["我们在 a,b.", ""])) == [
        ["我们在", "a,b."],
        [],
    ]


@given(st.text("&|<>'\"[]amp;#124lt "))
def test_escaping_is_that_of_moses_and_can_be_undone(text):
    assert escape(text) == MOSES["en"].escape_xml(text)
    assert unescape(escape(text)) == text


def test_spellings_meet_across_scripts():
    assert Parts().views(["Philosophy", "filosofía", "философия"])[1] == ["filos"] * 3
    assert Parts().views(["經濟"]) == (["经济"], ["经"], ["济"])
