import gzip
import json
from pathlib import Path

import numpy as np
import pytest

from smtmine.text.corpus import Bitext, Text
from smtmine.text.seed_language import PRIOR, languages_of, telling_words
from smtmine.text.third_language import in_third_language
from smtmine.text.tokens import shared_tokenizer

SAMPLE = Path(__file__).parents[2] / "corpora" / "sample"

PORTUGUESE = """\
O governo não quer aumentar os impostos no próximo ano, mas a oposição não acredita nisso.
A ministra disse que o preço do pão é muito alto e que as famílias não podem pagar mais.
Os agricultores do norte perderam uma parte da colheita com a seca e pedem ajuda ao governo.
Uma ponte nova vai ligar as duas margens do rio, e as obras começam em março.
O presidente da câmara falou com os vizinhos e prometeu um parque no centro da cidade.
A equipa ganhou o jogo com um golo no último minuto e é agora a primeira da liga.
Os médicos do hospital dizem que não há camas e que a situação é pior do que em janeiro.
A polícia fechou a estrada e os condutores ficaram mais de uma hora na fila.
O museu abre as portas ao público com uma exposição sobre a história do porto.
As escolas da região não têm professores, e os pais estão em greve há uma semana.
O comboio chegou com atraso, e os passageiros pediram o dinheiro dos bilhetes.
Um incêndio no sul do país destruiu as casas e os campos de uma aldeia.
A empresa não vai fechar a fábrica, mas os trabalhadores ainda têm medo do futuro.
O rio subiu mais de um metro com a chuva e a água entrou nas lojas da praça.
Para este sábado.""".splitlines()


def tokens(lines, lang="es"):
    return shared_tokenizer(lang, False).text(lines)


def seed_languages(src, tgt, langs=("es", "en")):
    return languages_of(Bitext(*map(tokens, (src, tgt), langs)).mapped(str.lower))


def flagged(language, lines, documents=None, lang="es"):
    every = np.arange(len(lines))
    documents = every if documents is None else np.array(documents)
    return in_third_language(language, tokens(lines, lang), every, documents).tolist()


@pytest.fixture(scope="module")
def spanish():
    sides = ((SAMPLE / f"seed.{lang}").read_text("utf-8").splitlines() for lang in ("es", "en"))
    return seed_languages(*sides)[0]


@pytest.fixture(scope="module")
def news():
    articles = map(json.loads, (SAMPLE / "news.es.jsonl").read_text("utf-8").splitlines())
    return [line for article in articles for line in article["text"].replace("\n", " ").split(". ")]


def test_a_close_language_is_found_in_a_list_of_sentences(spanish, news):
    found = flagged(spanish, news + PORTUGUESE[:-1])
    assert all(found[len(news) :])
    assert sum(found[: len(news)]) <= 1  # so small a seed knows only `a` of one sentence


def test_a_sentence_that_fits_both_languages_goes_with_its_document(spanish, news):
    lines = [*PORTUGUESE, *news, PORTUGUESE[-1]]
    documents = [7] * len(PORTUGUESE) + [3] * (len(news) + 1)
    found = flagged(spanish, lines, documents)
    assert all(found[: len(PORTUGUESE)])
    assert not found[-1]


def test_a_collection_wholly_in_a_third_language_is_found(spanish):
    assert all(flagged(spanish, PORTUGUESE, [0] * len(PORTUGUESE)))


def test_order_does_not_matter(spanish, news):
    lines = news + PORTUGUESE
    documents = np.arange(len(lines)) // 4
    order = np.random.default_rng(0).permutation(len(lines))
    shuffled = flagged(spanish, [lines[k] for k in order], 100 - documents[order])
    assert any(shuffled)
    assert shuffled == np.array(flagged(spanish, lines, documents))[order].tolist()


def test_only_the_chosen_sentences_count(spanish, news):
    chosen = np.arange(len(news))[::-2]
    assert not in_third_language(spanish, tokens(news + PORTUGUESE), chosen, chosen).any()


@pytest.mark.parametrize(
    "line",
    [
        "João Gonçalves Magalhães y Krzysztof Wiśniewski, en São Paulo",
        "La película «the man who was not there at all» gustó.",
        "2:22 3.25 Mb",
        "",
    ],
)
def test_names_titles_and_numbers_condemn_no_line(spanish, news, line):
    assert spanish.foreign_odds(tokens([line]))[0] <= PRIOR
    assert not flagged(spanish, [line, *news, *PORTUGUESE])[0]


def test_speech_is_read_and_titles_are_not():
    lines = ['"não sei nada", disse Ana', 'leu "o livro" e "a carta', 'sem fim" aqui']
    words = telling_words(tokens(lines), np.arange(3))
    assert list(map(" ".join, words)) == ["não sei nada disse", "leu e a carta", "sem fim aqui"]


def test_a_line_is_judged_alone(spanish, news):
    english = "The mayor said that the price of water will not rise in the city this year."
    odds = spanish.foreign_odds(tokens([english, PORTUGUESE[1], *news]))
    assert odds[:2].min() > 0 > odds[2:].max()
    assert odds[1] == spanish.foreign_odds(tokens([PORTUGUESE[1]]))[0]


@pytest.mark.parametrize("size", [0, 3])
def test_without_a_seed_nothing_is_foreign(news, size):
    language, _ = seed_languages(news[:size], news[:size])
    assert not any(flagged(language, news + PORTUGUESE))
    assert language.foreign_odds(tokens(PORTUGUESE)).tolist() == [PRIOR] * len(PORTUGUESE)


@pytest.mark.parametrize("lines", [[], [""], ["12", "Ana"]])
def test_text_without_words(spanish, lines):
    assert flagged(spanish, lines) == [False] * len(lines)
    assert spanish.foreign_odds(Text.of(map(str.split, lines))).tolist() == [PRIOR] * len(lines)


@pytest.mark.parametrize("name", ["mac-zh-en", "lanka-ta-en"])
def test_another_domain_is_not_another_language(data, name):
    langs = name.split("-")[1:]
    sides = []
    for lang in langs:
        with gzip.open(data / "seed" / f"{'-'.join(langs)}.{lang}.gz", "rt", encoding="utf-8") as f:
            sides.append(f.readlines()[:3000])
    articles = (data / "documents" / name / f"{langs[0]}.jsonl").read_text("utf-8").splitlines()
    split = [json.loads(article)["text"].split("\n") for article in articles]
    lines = [line for article in split for line in article]
    documents = np.repeat(np.arange(len(split)), list(map(len, split)))
    assert np.mean(flagged(seed_languages(*sides, langs)[0], lines, documents, langs[0])) < 0.003


def test_sports_reports_are_not_another_language(data):
    sides = []
    for lang in ("ta", "en"):
        with gzip.open(data / "seed" / f"ta-en.{lang}.gz", "rt", encoding="utf-8") as file:
            sides.append(file.readlines())
    with gzip.open(data / "collections" / "outlets-ta-en" / "ta.jsonl.gz", "rt") as file:
        split = [json.loads(article)["text"].split("\n") for article in file][::2]
    lines = [line for article in split for line in article]
    documents = np.repeat(np.arange(len(split)), list(map(len, split)))
    assert sum(flagged(seed_languages(*sides, ("ta", "en"))[0], lines, documents, "ta")) < 5
