import json
from collections import Counter

import pytest

import smtmine
from smtmine.commands.demo import SAMPLE
from smtmine.pipeline.model.coverage import _likeness
from smtmine.runtime.errors import InputError

THAI = "วันนี้ฝนตกหนักมากในกรุงเทพและรถติดทั้งวัน"
BURMESE, ZAWGYI = "မြန်မာနိုင်ငံတွင် မိုးရွာသည်။", "ျမန္မာႏိုင္ငံတြင္ မိုးရြာသည္။"
ENGLISH = "it rains in the city today"


def write(path, line):
    path.write_text("".join(f"{line} {number}\n" for number in range(30)), "utf-8")
    return path


@pytest.mark.parametrize(
    ("lang", "seed", "collection", "message"),
    [
        (
            "kk",
            "qalada bügin jañbyr jauady",
            "қалада бүгін жаңбыр жауады",
            "Cyrillic script.*Latin",
        ),
        ("my", BURMESE, ZAWGYI, "in the Zawgyi encoding and that of the seed in Unicode"),
        ("my", ZAWGYI, BURMESE, "in the Unicode encoding and that of the seed in Zawgyi"),
    ],
)
def test_another_script_or_encoding_is_named(tmp_path, lang, seed, collection, message):
    write(tmp_path / f"seed.{lang}", seed)
    news = write(tmp_path / "news", collection), write(tmp_path / "seed.en", ENGLISH)
    with pytest.raises(InputError, match=message):
        smtmine.mine(
            *news, src_lang=lang, tgt_lang="en", seed=tmp_path / "seed", out=tmp_path / "o"
        )


def test_uncut_words_are_named_and_not_the_size_of_the_seed(tmp_path, caplog):
    write(tmp_path / "seed.th", THAI), write(tmp_path / "seed.en", ENGLISH)
    options = {"src_lang": "th", "tgt_lang": "en", "tokenized": True}
    smtmine.train(tmp_path / "seed", out=tmp_path / "model", **options)
    assert "the th words of the seed are not being cut" in caplog.text
    assert "too small" not in caplog.text


def test_a_model_of_tokenised_text_warns_of_raw_text(tmp_path, caplog):
    langs, model = {"src_lang": "es", "tgt_lang": "en"}, tmp_path / "model"
    write(tmp_path / "seed.es", "hoy , llueve ."), write(tmp_path / "seed.en", "today , it rains .")
    smtmine.train(tmp_path / "seed", out=model, tokenized=True, **langs)
    assert json.loads((model / "model.json").read_text())["tokenization"] == 3
    smtmine.align_corpus(tmp_path / "seed", model=model, out=tmp_path / "out", **langs)
    assert "looks raw" not in caplog.text
    smtmine.align_corpus(SAMPLE / "seed", model=model, out=tmp_path / "out", **langs)
    raw = write(tmp_path / "raw", "Hoy, llueve.\tToday, it rains.")
    smtmine.score_pairs(raw, model=model, out=tmp_path / "out")
    assert caplog.text.count("looks raw") == 2


def test_a_long_word_list_is_in_the_language_of_a_text_that_uses_its_words():
    text = Counter({f"word{k}": 5000 // (k + 1) for k in range(500)})
    word_list = Counter({f"word{k}": 1 for k in reversed(range(20_000))})
    other_list = Counter({f"mot{k}": 1 for k in range(20_000)})
    assert _likeness(word_list, text) == 1
    assert _likeness(other_list, text) == 0
