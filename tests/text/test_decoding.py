import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.text.decoding import DAMAGED, decode

SPANISH = "¿Qué comió el niño? “Nada”, según él.\n"
CHINESE = "政府今天宣布，新的铁路将在明年开通，沿线居民可以更快到达首都。\n" * 8
RUSSIAN = "Правительство сообщило, что новая железная дорога откроется в следующем году.\n" * 8
CZECH = "Vláda včera oznámila, že nová železnice se otevře příští rok.\n"


def decoded(*blocks, encoding=None):
    return "".join(decode(blocks, "input", encoding))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_needs_no_option_and_no_warning(encoding, caplog):
    assert decoded(SPANISH.encode(encoding)) == SPANISH
    assert not caplog.text


@given(st.text(), st.integers(1, 9), st.sampled_from(["utf-8-sig", "utf-16", "utf-32"]))
def test_blocks_may_end_inside_a_character(text, size, encoding):
    data = f"a{text}".encode(encoding)
    assert decoded(*(data[k : k + size] for k in range(0, len(data), size))) == f"a{text}"


def test_a_very_long_line_is_not_cut_inside_a_character():
    data = ("汉" * 1_000_000).encode()
    assert decoded(data[:2_000_000], data[2_000_000:]) == "汉" * 1_000_000


@pytest.mark.parametrize(
    ("text", "encoding"), [(SPANISH, "cp1252"), (CHINESE, "gb18030"), (RUSSIAN, "cp1251")]
)
def test_a_guess_is_right_and_announced(text, encoding, caplog):
    assert decoded(b"ASCII first\n", text.encode(encoding)) == "ASCII first\n" + text
    assert f"reading it as {encoding}; --encoding" in caplog.text


def test_an_uncertain_encoding_must_be_named():
    with pytest.raises(InputError, match="--encoding"):
        decoded(CZECH.encode("cp1250"))
    assert decoded(CZECH.encode("cp1250"), encoding="cp1250") == CZECH


def test_a_named_encoding_leaves_utf8_alone():
    assert decoded(SPANISH.encode(), encoding="cp1252") == SPANISH


def test_xml_declares_its_encoding():
    text = f'<?xml version="1.0" encoding="ISO-8859-2"?>{CZECH}'
    assert decoded(text.encode("iso8859-2")) == text


def test_a_stray_byte_does_not_turn_utf8_into_a_code_page():
    assert decoded(SPANISH.encode() + b"a\xe9\n") == f"{SPANISH}a{DAMAGED}\n"
    assert decoded(SPANISH.encode(), b"a\xe9\n") == f"{SPANISH}a{DAMAGED}\n"


@pytest.mark.parametrize("name", ["klingon", "base64", "idna"])
def test_an_unusable_encoding_is_refused(name):
    with pytest.raises(SmtmineError, match="unknown encoding"):
        decoded(b"text", encoding=name)
