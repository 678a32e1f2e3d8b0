"""Drawing the report of a finished run."""

from pathlib import Path

from smtmine.formats.run.run_record import check_complete
from smtmine.report.page import write_report
from smtmine.runtime.errors import InputError


def draw_report(folder: str | Path) -> Path:
    """Write `report.html` in an output folder from its `run.json` and `sample.json`."""
    check_complete(Path(folder))
    if not Path(folder, "run.json").is_file():
        raise InputError(folder, "has no run.json; give the output folder of mine, induce or adapt")
    return write_report(Path(folder))
