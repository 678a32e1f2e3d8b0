import pytest

from smtmine.evaluate.bleu import bleu_metric
from smtmine.formats.parallel.reader import read_parallel
from smtmine.runtime.errors import InputError
from smtmine.text.languages import base_language, closest_codes, is_chinese_variety
from smtmine.text.tokens import Tokenizer


@pytest.mark.parametrize(
    "codes",
    [
        "es spa es-MX ES_mx spa_Latn Spanish es-419",
        "zh zho chi cmn cmn_Hans zh-TW Chinese",
        "de ger deu german",
        "el ell Greek",
        "ar arb_Arab",
        "he iw",
        "sw swh Swahili",
        "no nb nob",
        "xx XX-yy",
    ],
)
def test_codes_of_one_language(codes):
    assert {base_language(code) for code in codes.split()} == {codes.split()[0]}


def test_chinese_varieties():
    assert all(map(is_chinese_variety, ["yue", "wuu", "nan", "Cantonese", "zho_Hant"]))
    assert not any(map(is_chinese_variety, ["ja", "ko", "en", "xx"]))


@pytest.mark.parametrize(
    ("wanted", "codes", "closest"),
    [
        ("zh-CN", "en zh-TW zh-HK zh-Hant", ""),
        ("zh-CN", "zh-TW zh-Hans", "zh-Hans"),
        ("zh", "zh-TW zh-CN", "zh-CN"),
        ("zh", "zh-TW", "zh-TW"),
        ("sr-Latn", "sr-Cyrl", ""),
        ("spa", "es-MX es", "es"),
        ("es-MX", "es-ES", "es-ES"),
        ("en", "en-US en-GB", "en-US en-GB"),
    ],
)
def test_closest_codes(wanted, codes, closest):
    assert closest_codes(wanted, codes.split()) == closest.split()


def test_an_unknown_code_gets_one_notice(caplog):
    for code in ("zzq", "zzq", "spa_Latn"):
        assert Tokenizer(code).text(["a, b"]).sentence(0) == ["a", ",", "b"]
    assert [message.split()[0] for message in caplog.messages] == ["zzq"]


@pytest.mark.parametrize(
    ("lang", "tokenizer"),
    [
        ("zho", "zh"),
        ("yue", "zh"),
        ("jpn", "char"),
        ("Thai", "char"),
        ("my", "char"),
        ("spa", "13a"),
    ],
)
def test_bleu_suits_the_target(lang, tokenizer):
    assert bleu_metric(lang).tokenizer_signature == tokenizer


def tmx(**texts):
    variants = "".join(
        f'<tuv xml:lang="{code.replace("_", "-")}"><seg>{text}</seg></tuv>'
        for code, text in texts.items()
    )
    return f"<tmx><body><tu>{variants}</tu></body></tmx>"


@pytest.mark.parametrize("langs", [("es", "en"), ("spa_Latn", "eng_Latn"), ("Spanish", "en-GB")])
@pytest.mark.parametrize(
    "files",
    [
        {"seed.spa_Latn": "hola\n", "seed.eng_Latn": "hello\n"},
        {"seed.es": "hola\n", "seed.English": "hello\n"},
        {"seed": "id\teng\tes-MX\n1\thello\thola\n"},
        {"seed": '"English","Spanish"\nhello,hola\n'},
        {"seed": tmx(en_US="hello", spa="hola")},
    ],
)
def test_any_code_finds_the_sides_of_a_seed(tmp_path, files, langs):
    for name, text in files.items():
        (tmp_path / name).write_text(text, "utf-8")
    assert list(read_parallel(tmp_path / "seed", *langs)) == [("hola", "hello")]


def test_a_tmx_gives_no_other_script(tmp_path):
    (path := tmp_path / "seed.tmx").write_text(tmx(en="country", zh_TW="國"), "utf-8")
    with pytest.raises(InputError, match="no unit has both zh-CN and en"):
        list(read_parallel(path, "zh-CN", "en"))
