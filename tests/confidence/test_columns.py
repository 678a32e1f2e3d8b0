"""Each column that a shipped model reads is filled by some stage, and matters to some pair."""

import csv

import numpy as np
import pytest

import smtmine
from smtmine.commands.demo import SAMPLE
from smtmine.confidence.evidence import COLUMNS, new_rows
from smtmine.extract.classifier.fitted import shipped
from smtmine.pipeline.mine.lines import judge_lines
from smtmine.pipeline.model.folder import Model
from smtmine.text.batches import tokenize_pairs

LANGS = {"src_lang": "es", "tgt_lang": "en"}
NEWS = SAMPLE / "news.es.jsonl", SAMPLE / "news.en.jsonl"
ES, EN = ((SAMPLE / f"seed.{lang}").read_text("utf-8").splitlines() for lang in ("es", "en"))
FAULTS = [
    ("El alcalde visitó Tarragona el lunes.", "The mayor visited Edinburgh on Monday."),
    ("El proyecto costará 180 millones de euros.", "The project will cost 40 million euros."),
    ("El proyecto costará 180 millones de euros.", "The project will cost many euros."),
    ("El senado no aprobó el plan.", "The senate approved the plan."),
    ("El gobierno anunció un nuevo plan.", "Die Regierung hat einen neuen Plan angekündigt."),
    (
        "O governo anunciou um novo plano para os hospitais e as escolas da região.",
        "The government announced a new plan for the hospitals and schools of the region.",
    ),
]


def evidence_of(folder):
    with (folder / "evidence.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    return new_rows(len(rows), {name: [float(row[name]) for row in rows] for name in COLUMNS})


@pytest.fixture(scope="module")
def table(sample_model, tmp_path_factory):
    """Rows of news, of documents with a joined sentence and a reprint, and of faulty lines."""

    def mined(*collections, **start):
        out = tmp_path_factory.mktemp("run")
        smtmine.mine(*collections, out=out, rounds=1, precision=0, **start | LANGS)
        return evidence_of(out)

    joined = f"{ES[20][:-1]}, y {ES[21].lower()}"
    reprint = [*EN[22:28], *EN[100:104]]  # it competes for the last sentences
    documents = [" ".join([*ES[:20], joined, *ES[22:34]])], [" ".join(EN[:25]), " ".join(reprint)]
    model = Model.load(sample_model)
    return np.concatenate(
        [
            mined(*NEWS, model=sample_model),
            mined(*documents, model=sample_model),
            mined(*documents, seed=list(zip(ES[:40], EN[:40], strict=True))),
            judge_lines(model, tokenize_pairs(FAULTS, *model.tokenizers(False)), jobs=1),
        ]
    )


@pytest.mark.parametrize(
    ("model", "column"),
    [(model, column) for model in ("confidence", "closeness") for column in shipped(model).columns],
)
def test_a_column_changes_the_log_odds_of_some_pair(table, model, column):
    without = table.copy()
    without[column] = 0
    assert abs(shipped(model).log_odds(table) - shipped(model).log_odds(without)).max() > 0.05
