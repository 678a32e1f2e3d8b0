"""report.html: one file that needs no network."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from zlib import crc32

import jinja2

from smtmine.formats.files.text_files import write_text
from smtmine.formats.run.run_record import RunRecord, read_run_record
from smtmine.formats.run.sample import Sample, read_sample
from smtmine.report import charts
from smtmine.text.languages import is_right_to_left

_MAX_ROWS = 100
_UNSHOWABLE = re.compile("[\x00-\x1f\x7f-\x9f]")


class _Progress(NamedTuple):
    """Figures by round or by iteration."""

    title: str
    charts: list[charts.LineChart]
    columns: list[str]
    rows: Sequence[Mapping[str, float]]


def render(record: RunRecord, sample: Sample) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("smtmine.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_showable,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(number=_number, label=_label, direction=_direction, path=charts.path)
    seconds: Counter[str] = Counter()
    for stage in record.stages:
        seconds[stage.name] += stage.seconds  # type: ignore[assignment]
    progress = [_progress(record.rounds, "round"), _progress(record.iterations, "iteration")]
    return environment.get_template("report.html").render(
        record=record,
        sample=sample,
        check_key=crc32(ascii(sample.to_mark).encode()),
        max_rows=_MAX_ROWS,
        funnel=charts.bars(list(record.funnel.items()), math.log1p),
        histogram=charts.histogram(record.histogram),
        times=charts.bars(list(seconds.items())),
        progress=[part for part in progress if part.charts or "test_bleu" in part.columns],
    )


def _progress(rows: Sequence[Mapping[str, float]], step: str) -> _Progress:
    rows = [*rows[: -1 : len(rows) // _MAX_ROWS + 1], *rows[-1:]]
    columns = list(dict.fromkeys(name for row in rows for name in row))
    bleu = [name for name in ("dev_bleu", "test_bleu") if name in columns]
    groups = [bleu] if bleu else [[name] for name in columns if name != step][:2]
    drawn = filter(None, (charts.line_chart(rows, step, names) for names in groups))
    return _Progress(f"{'BLEU' if bleu else 'Growth'} per {step}", list(drawn), columns, rows)


def _showable(value: Any) -> Any:
    """Control characters become spaces, one for one, so that token offsets hold."""
    return _UNSHOWABLE.sub(" ", value) if type(value) is str else value


def _number(value: float) -> str:
    if value == round(value):
        return f"{value:,.0f}"
    return f"{value:,.2f}" if abs(value) >= 0.1 else f"{value:.2g}"


def _label(name: str) -> str:
    return name.replace("_", " ").replace("bleu", "BLEU")


def _direction(lang: str) -> str:
    return "rtl" if is_right_to_left(lang) else "auto"


def write_report(folder: Path) -> Path:
    """From the run.json and sample.json of an output folder."""
    page = render(read_run_record(folder / "run.json"), read_sample(folder / "sample.json"))
    with write_text(folder / "report.html") as file:
        file.write(page)
    return folder / "report.html"
