import pytest

from smtmine.text.detokenizing import Detokenizer
from smtmine.text.escaping import escape
from smtmine.text.tokens import Tokenizer


@pytest.mark.parametrize(
    ("lang", "text"),
    [
        ("en", "The workers’ union said ‘no’ and left."),
        ("en", "O’Brien didn’t say ‘it’s a plan’ or ‘a’ in the ’90s."),
        ("en", "He said “yes”, “no” and “she said ‘go.’”"),
        ("en", "it is over,” he said, “for now”."),
        ("fr", "Il dit ‘non’ et boit de l’eau, « bien sûr »."),
        ("it", "Disse «l’acqua» e ‘dell’oro’ ieri."),
        ("de", "Er sagte „ja“ und »nein« und ‚gut‘ dazu."),
        ("fi", "Hän sanoi ”kyllä” ja ”ei” heti."),
        ("jpn", "彼は「はい」と言い、NHKで3回見た。"),
        ("yue", "我們在2008年去香港。"),
        ("kor", "나는 학교에 갑니다."),
        ("th", "ฉันมีแมว 3 ตัวชื่อ Tom"),
        ("lo", "ພາສາລາວ"),
        ("km", "ខ្ញុំទៅផ្សារ។"),
        ("my", "သူလာသည်။"),
        ("am", "ሰላም ነው፡፡ እሱ፣ መጣ።"),
    ],
)
def test_round_trip(lang, text):
    tokens = Tokenizer(lang, version=2).text([text]).sentence(0)
    assert Detokenizer(lang)(escape(" ".join(tokens))) == text


def test_the_older_escapes_of_moses_are_undone_once():
    assert Detokenizer("en")("a &bar; b &bra; c &ket; &amp;bar;") == "a | b [c] &bar;"
