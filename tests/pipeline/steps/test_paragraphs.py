import random

import pytest

from smtmine.formats.files.text_files import ReadOptions
from smtmine.pipeline.steps.inputs import Inputs, temporary_workspace
from smtmine.retrieve.search import Units


@pytest.mark.parametrize(
    ("shuffled", "lines", "articles"),
    [(False, None, 25), (True, None, 200), (False, "document", 200)],
)
def test_neighbouring_paragraphs_are_searched_together(tmp_path, shuffled, lines, articles):
    paragraphs = [f"Ship x{n // 2} left the harbour. Nobody has seen it since." for n in range(200)]
    if shuffled:
        random.Random(0).shuffle(paragraphs)
    (path := tmp_path / "text").write_text("\n".join(paragraphs))
    with temporary_workspace() as work:
        inputs = Inputs(work, "es", "en", False, ReadOptions(lines=lines), jobs=1)
        _, store = inputs.collections(path, path)
        units = Units.of(store, articles=True)
        assert (len(units.first), len(store.days)) == (articles, 200)
        assert units.sentences().tolist() == list(range(400))
