"""report.html: one file that needs no network."""

import base64
import gzip
import io
import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple
from zlib import crc32

import jinja2

from smtmine.evaluate.precision import CLOSENESS_CUTS
from smtmine.formats.files.text_files import write_text
from smtmine.formats.run.marks import MARKS
from smtmine.formats.run.run_record import RunRecord, read_run_record
from smtmine.formats.run.sample import Sample, read_sample
from smtmine.report import charts
from smtmine.report.funnel import funnel_of
from smtmine.report.run_pairs import RunPairs, read_run_pairs
from smtmine.runtime.threads import chunks
from smtmine.settings.evaluation import SampleSettings
from smtmine.text.languages import is_right_to_left

_MAX_ROWS = 100
_UNSHOWABLE = re.compile("[\x00-\x1f\x7f-\x9f]")
_PACKED_AT_ONCE = 500  # rows
_COMPRESSION = 3  # a higher level saves little, and takes several times as long


class _Progress(NamedTuple):
    """Figures by round, by iteration or by batch."""

    title: str
    charts: list[charts.LineChart]
    columns: list[str]
    rows: Sequence[Mapping[str, float]]


def write_report(folder: Path) -> Path:
    """Draw the page from the run.json, sample.json, pairs.tsv and evidence.tsv of a folder."""
    record, sample = read_run_record(folder / "run.json"), read_sample(folder / "sample.json")
    page = render(record, sample, read_run_pairs(folder, sample, record.output.get("pairs", 0)))
    with write_text(folder / "report.html") as file:
        file.writelines(page)
    return folder / "report.html"


def render(record: RunRecord, sample: Sample, pairs: RunPairs) -> Iterator[str]:
    """Yield the page piece by piece."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("smtmine.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_showable,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False}
    environment.filters.update(number=_number, label=_label, percent=_percent, path=charts.path)
    seconds: Counter[str] = Counter()
    for stage in record.stages:
        seconds[stage.name] += stage.seconds  # type: ignore[assignment]
    progress = [_progress(_rounds(record), "round"), _progress(record.iterations, "iteration")]
    progress.append(_progress(record.batches, "batch"))
    kept = record.funnel.get("pairs kept", pairs.total)
    return environment.get_template("report.html").generate(
        record=record,
        sample=sample,
        pairs=pairs,
        data=_script_data(record, sample, pairs),
        packed={"rows": _packed(pairs.rows), "drawn": _packed(list(map(asdict, pairs.to_mark)))},
        max_rows=_MAX_ROWS,
        funnel=funnel_of(record),
        histogram=charts.histogram(record.histogram, kept),
        times=charts.bars(list(seconds.items())),
        progress=[part for part in progress if part.charts or "test_bleu" in part.columns],
    )


def _script_data(record: RunRecord, sample: Sample, pairs: RunPairs) -> dict[str, Any]:
    """What the page's scripts need, besides the pairs."""
    # The page of 0.2.0 stored all marks under this hash, when pairs had no closeness.
    drawn_before = ascii(sample.to_mark).replace(", closeness=None)", ")")
    return {
        "sides": [
            {"lang": lang, "dir": "rtl" if is_right_to_left(lang) else "auto"}
            for lang in (record.src_lang, record.tgt_lang)
        ],
        "total": pairs.total,
        "examples": [asdict(pair) for pair in sample.pairs],
        "documents": [asdict(each) for each in sample.documents],
        "marks": MARKS,
        "sampleSize": SampleSettings.size,
        "closenessCuts": CLOSENESS_CUTS,
        "formerKey": f"smtmine-{crc32(drawn_before.encode())}",
    }


def _packed(rows: Sequence[object]) -> str:
    """Spell rows as a JSON array in gzip and base 64, at about half their plain size."""
    buffer = io.BytesIO()
    with gzip.GzipFile(fileobj=buffer, mode="wb", compresslevel=_COMPRESSION, mtime=0) as file:
        file.write(b"[")
        for start, stop in chunks(len(rows), _PACKED_AT_ONCE):
            items = json.dumps(rows[start:stop], ensure_ascii=False, separators=(",", ":"))[1:-1]
            file.write(b"," * (start > 0) + items.encode(errors="replace"))
        file.write(b"]")
    return base64.b64encode(buffer.getvalue()).decode()


def _rounds(record: RunRecord) -> Sequence[Mapping[str, float]]:
    """Name the two counts of a round of `mine`. The first is the one that the header shows."""
    if record.command != "mine":
        return record.rounds
    names = {"round": "round", "kept": "pairs kept", "pairs": "pairs sure enough to learn from"}
    return [{names[key]: row[key] for key in names if key in row} for row in record.rounds]


def _progress(rows: Sequence[Mapping[str, float]], step: str) -> _Progress:
    rows = [*rows[: -1 : len(rows) // _MAX_ROWS + 1], *rows[-1:]]
    columns = list(dict.fromkeys(name for row in rows for name in row))
    bleu = [name for name in ("dev_bleu", "test_bleu") if name in columns]
    figures = [name for name in columns if name != step][:2]
    groups = [bleu or figures] if step == "round" else [[name] for name in figures]
    drawn = filter(None, (charts.line_chart(rows, step, names) for names in groups))
    return _Progress(f"{'BLEU' if bleu else 'Results'} per {step}", list(drawn), columns, rows)


def _showable(value: Any) -> Any:
    """Control characters become spaces."""
    return _UNSHOWABLE.sub(" ", value) if type(value) is str else value


def _number(value: float) -> str:
    if value == round(value):
        return f"{value:,.0f}"
    return f"{value:,.2f}" if abs(value) >= 0.1 else f"{value:.2g}"


def _percent(share: float) -> str:
    return "<0.1%" if 0 < share < 0.0005 else f"{share:.1%}"


def _label(name: str) -> str:
    return name.replace("_", " ").replace("bleu", "BLEU")
