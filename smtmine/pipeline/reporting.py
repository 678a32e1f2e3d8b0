"""Drawing the report of a finished run."""

from pathlib import Path

from smtmine.formats.files import write_text
from smtmine.formats.run_record import read_run_record
from smtmine.formats.sample import read_sample
from smtmine.report.page import render
from smtmine.runtime.errors import InputError


def draw_report(folder: str | Path) -> Path:
    """Write `report.html` in an output folder from its `run.json` and `sample.json`."""
    folder = Path(folder)
    if not (folder / "run.json").is_file():
        raise InputError(folder, "has no run.json; give the output folder of mine, induce or adapt")
    page = render(read_run_record(folder / "run.json"), read_sample(folder / "sample.json"))
    with write_text(folder / "report.html") as file:
        file.write(page)
    return folder / "report.html"
