import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtmine.text.amounts import amount_reader, unmatched
from smtmine.text.tokens import shared_tokenizer


def read_tokens(tokens, lang):
    reader = amount_reader(lang)
    return reader.read(tokens, [k for k, token in enumerate(tokens) if reader.is_numeral(token)])


def read(text, lang):
    return read_tokens(shared_tokenizer(lang, False).text([text]).sentence(0), lang)


def strays(lang, text, english):
    own, other = read(text, lang), read(english, "en")
    assert own
    assert other
    return len(unmatched(own, other)), len(unmatched(other, own))


@pytest.mark.parametrize(
    ("lang", "text", "english"),
    [
        ("es", "1,8 millones de euros", "1.8 million euros"),
        ("es", "1.500.000 casas", "1.5 million houses"),
        ("es", "cinco mil millones", "5 billion"),
        ("es", "veintiuno", "twenty-one"),
        ("es", "a las 20:00", "at 8 p.m."),
        ("es", "a las 15.30", "at 3:30 p.m."),
        ("es", "a las 20 horas", "at 8pm"),
        ("es", "en 2026-2027", "in 2026-27"),
        ("es", "el 06/04/2025", "on April 6, 2025"),
        ("es", "los años 90", "the 1990s"),
        ("fr", "120 000 habitants", "120,000 people"),
        ("de", "1,834 Mio. Euro", "1,834,000 euros"),
        ("de", "dreiundvierzig", "43"),
        ("de", "1.834.512 Menschen", "1.8 million people"),
        ("ru", "о 2,5 миллионах", "about 2,500,000"),
        ("hi", "१५ लाख", "1.5 million"),
        ("ta", "2 கோடி ரூபாய்", "200 lakh rupees"),
        ("ta", "2 ஆயிரத்து 340 பேர்", "2,340 people"),
        ("si", "මිලියන 25", "25 million"),
        ("zh", "150万人", "1.5 million people"),
        ("zh", "三千五百人", "3,500 people"),
        ("ko", "3만5000명", "35,000 people"),
        ("ar", "٢٥ شخصا", "25 people"),
        ("xx", "2.5 blorp", "2,500,000"),
    ],
)
def test_one_value_in_two_spellings_matches(lang, text, english):
    assert strays(lang, text, english) == (0, 0)


@pytest.mark.parametrize(
    ("lang", "text", "english"),
    [
        ("es", "180 millones", "1.8 million"),
        ("es", "180 millones", "180 billion"),
        ("es", "22 por ciento", "2.2 percent"),
        ("es", "600 familias", "60 families"),
        ("es", "tres puentes", "five bridges"),
        ("es", "a las 20:00", "at 9 p.m."),
        ("es", "en 2026-2028", "in 2026-27"),
        ("hi", "१५ लाख", "15 million"),
        ("zh", "150万人", "150 million people"),
    ],
)
def test_other_values_conflict(lang, text, english):
    assert strays(lang, text, english) == (1, 1)


def test_converted_units_and_articles_never_conflict():
    assert strays("es", "35 metros", "115 feet")[1] == 0
    assert strays("es", "uno de ellos", "7 of them")[0] == 0


def test_an_amount_knows_its_tokens():
    (amount,) = read("about two hundred thousand people", "en")
    assert (amount.start, amount.end, amount.readings) == (1, 4, (200_000,))


PIECES = [
    "1",
    "0",
    "20",
    "000",
    ",",
    ".",
    ":",
    "-",
    "million",
    "May",
    "two",
    "万",
    "٣",
    "pm",
    "9" * 400,
]


@given(st.lists(st.lists(st.sampled_from(PIECES), min_size=1).map("".join), max_size=8))
def test_any_sentence_agrees_with_itself(tokens):
    amounts = read_tokens(tokens, "en")
    assert unmatched(amounts, amounts) == []
    assert amounts == amount_reader("en").read(tokens, range(len(tokens)))
