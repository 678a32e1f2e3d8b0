import json
import random

import pytest

import smtmine

TOPICS = {
    "sea": ("barco puerto ola vela ancla marea", "ship harbour wave sail anchor tide"),
    "law": ("juez ley multa pena juicio fiscal", "judge law fine sentence trial prosecutor"),
    "food": ("pan sopa queso sal horno harina", "bread soup cheese salt oven flour"),
}
LANGS = {"src_lang": "es", "tgt_lang": "en"}


def pairs(topic, count, seed):
    rng = random.Random(seed)
    for _ in range(count):
        places = rng.choices(range(6), k=rng.randint(4, 8))
        yield tuple(" ".join(side.split()[k] for k in places) for side in TOPICS[topic])


def table(rows, delimiter="\t"):
    return "".join(delimiter.join(row) + "\n" for row in rows)


POOL = [pair for topic in TOPICS for pair in pairs(topic, 100, 0)]
SRC, TGT = zip(*pairs("law", 30, 1), strict=True)
SAMPLES = {
    "like": {"like.es": "\n".join(SRC), "like.en": "\n".join(TGT)},
    "like.en": {"like.en": "\n".join(TGT)},
    "like.txt": {"like.txt": "\n".join(SRC)},
    "like.tsv": {"like.tsv": table(zip(SRC, TGT, strict=True))},
    "like.csv": {"like.csv": table([("es", "en"), *zip(SRC, TGT, strict=True)], ";")},
    "ids.tsv": {"ids.tsv": table((f"en-{k}", line) for k, line in enumerate(TGT))},
    "news.jsonl": {"news.jsonl": json.dumps({"id": "a", "text": "<p>" + "</p><p>".join(TGT)})},
    "news.csv": {
        "news.csv": table([("id", "title", "text"), *zip(SRC, TGT, TGT, strict=True)], ",")
    },
}


@pytest.fixture
def select(tmp_path):
    def run(like, files, pool=POOL, **options):
        for name, text in (files | {"pool.tsv": table(pool)}).items():
            (tmp_path / name).write_text(text, "utf-8")
        paths = {"like": tmp_path / like, "out": tmp_path / "out"}
        smtmine.select(tmp_path / "pool.tsv", **paths, **LANGS, jobs=1, **options)
        return [line.split("\t") for line in (tmp_path / "out").read_text("utf-8").splitlines()]

    return run


@pytest.mark.parametrize("like", SAMPLES)
def test_each_form_of_sample_selects_its_topic(select, like):
    rows = select(like, SAMPLES[like], top=100)
    assert sorted(tuple(row[:2]) for row in rows) == sorted(POOL[100:200])
    scores = [float(row[2]) for row in rows]
    assert scores == sorted(scores, reverse=True)


def test_a_tiny_corpus_is_written_whole_but_for_empty_sides(select):
    assert len(select("like", SAMPLES["like"], [POOL[0], ("uno", "")], top=5)) == 1


@pytest.mark.parametrize(("text", "message"), [("\n", "no text"), ("судья и закон", "neither es")])
def test_a_useless_sample_is_refused(select, text, message):
    with pytest.raises(smtmine.InputError, match=message):
        select("like.txt", {"like.txt": text})


def test_the_corpus_may_come_through_a_pipe(cli, tmp_path):
    (like := tmp_path / "like.en").write_text("\n".join(TGT))
    done = cli("select", "-s", "es", "-t", "en", "--like", like, "--top", 3, stdin=table(POOL))
    assert [tuple(line.split("\t")[:2]) in POOL[100:200] for line in done.stdout.splitlines()] == [
        True
    ] * 3
