"""The stages of `induce` that make terms.tsv: mining, and then translating the terms."""

from __future__ import annotations

from pathlib import Path

from smtmine.formats.run.run_record import RunRecord
from smtmine.formats.run.terms import TermRow, read_terms, write_terms
from smtmine.formats.stores.collection import Store
from smtmine.pipeline.induce.mining import mined_pairs
from smtmine.pipeline.induce.terms import TermFinder
from smtmine.pipeline.model.seed import Seed
from smtmine.pipeline.steps.inputs import Inputs
from smtmine.runtime.progress import log

_NAMED = 5  # of the terms that stay without a translation


def term_rows(
    inputs: Inputs,
    stores: tuple[Store, Store],
    seed: Seed,
    asked: list[str] | None,
    record: RunRecord,
) -> list[TermRow]:
    """Translate the terms that are `asked` for, or else the typical terms of the source."""
    with record.stage("mine") as counts:
        model, key = seed.model(inputs, collections=stores)
        mined = mined_pairs(inputs, stores, model, key, record)
        counts["pairs"] = len(mined)

    def translate(folder: Path) -> None:
        log.info("translating terms")
        tokens = inputs.tokenizers[0].text(asked or []).mapped(str.lower)
        finder = TermFinder.of(stores, model, mined=mined, asked=tokens, jobs=inputs.jobs)
        found = finder.asked_for(asked) if asked else finder.chosen()
        write_terms(folder / "terms.tsv", (each.row for each in found))

    with record.stage("translate terms") as counts:
        step = [[store.folder.name for store in stores], key, asked]
        rows = read_terms(inputs.work.step("terms", step, translate) / "terms.tsv")
        translated = {row.src for row in rows}
        counts["terms"] = len(translated)
    if missing := [term for term in asked or () if term not in translated]:
        some = ", ".join(map(repr, missing[:_NAMED])) + ", ..." * (len(missing) > _NAMED)
        record.notes.append(f"found no translation for {len(missing):,} of the terms: {some}")
        log.warning(record.notes[-1])
    return rows
