"""The parts of bench_scale.py on text that grows: an added batch, an archive, undated sentences."""

import json
import shutil
import sys
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from measure import SMTMINE, Run, print_table, run
from seeds import Bench, read_rows

from smtmine.formats.collections.collection import read_collection
from smtmine.formats.files.text_files import read_lines

OUTLETS, PARLIAMENT = "outlets-ta-en", "parliament-fr-en"
HEADER = ["", "wall s", "CPU s", "peak MB", "pairs"]
NEW_DAYS = 5


def mine(b: Bench, seed: str, paths: Iterable[Path], out: Path, *options: object, **how) -> Run:
    """Mine on one core, so that CPU time means the same on a busy machine."""
    src, tgt = seed.split("-")
    model = () if "--append" in options else ("--model", b.model(seed))
    command = "mine", *paths, "-s", src, "-t", tgt, *model, "-j", 1, "-o", out, *options
    return run(*SMTMINE, *command, **how)


def compile_kernels(b: Bench, **how) -> None:
    """Run the demo, so that no measured run spends time on compiling."""
    run(*SMTMINE, "demo", "-j", 1, "-o", b.scratch / "demo", **how)
    shutil.rmtree(b.scratch / "demo")


def pairs_in(folder: Path) -> list[dict[str, str]]:
    return read_rows(folder / "pairs.tsv")


@cache
def whole_outlets(data: Path, scratch: Path, models: Path) -> tuple[Run, list[dict[str, str]]]:
    b = Bench(data, scratch, models, [])
    compile_kernels(b)
    return mine(b, "ta-en", b.collections(OUTLETS), scratch / "whole"), pairs_in(scratch / "whole")


def append(b: Bench) -> None:
    """Mine all but the last five days, add those, and compare with mining everything at once."""
    sides = [list(map(json.loads, read_lines(path))) for path in b.collections(OUTLETS)]
    first_new = sorted({article["date"] for side in sides for article in side})[-NEW_DAYS]
    old, new = ([b.scratch / f"{age}.{lang}.jsonl" for lang in ("ta", "en")] for age in "01")
    for side, *paths in zip(sides, old, new, strict=True):
        for is_new, path in enumerate(paths):
            own = (article for article in side if (article["date"] >= first_new) == is_new)
            path.write_text("".join(json.dumps(article) + "\n" for article in own), "ascii")
    new_ids = {article["id"] for side in sides for article in side if article["date"] >= first_new}

    whole, all_pairs = whole_outlets(b.data, b.scratch, b.models)
    out = b.scratch / "grown"
    first = mine(b, "ta-en", old, out)
    shutil.rmtree(out / ".smtmine-work")
    added = mine(b, "ta-en", new, out, "--append")
    batches = [pairs_in(out / "batches" / number) for number in "12"]
    print_table(
        HEADER,
        [
            ["all at once", *whole[:3], len(all_pairs)],
            ["all but five days", *first[:3], len(batches[0])],
            ["--append of five days", *added[:3], len(batches[1])],
        ],
    )
    wanted = [row for row in all_pairs if {row["src_doc"], row["tgt_doc"]} & new_ids]
    exact = {tuple(row.values())[:6] for row in batches[1]}
    found = sum(tuple(row.values())[:6] in exact for row in wanted)
    near = sum(any(_overlap(row, other) for other in batches[1]) for row in wanted)
    print_table(
        ["CPU over all at once", "its pairs with a new article", "% found", "% overlapped"],
        [[added.cpu / whole.cpu, len(wanted), 100 * found / len(wanted), 100 * near / len(wanted)]],
    )


def _overlap(first: dict[str, str], second: dict[str, str]) -> bool:
    return all(
        first[f"{side}_doc"] == second[f"{side}_doc"]
        and int(first[f"{side}_start"]) < int(second[f"{side}_end"])
        and int(second[f"{side}_start"]) < int(first[f"{side}_end"])
        for side in ("src", "tgt")
    )


def archive(b: Bench) -> None:
    """Mine the ta.jsonl and en.jsonl in --archive, beside release 0.2.0 and `outlets-ta-en`.

    Each line of those files has the `id`, the `date` and the `text` of an article.
    """
    if (folder := b.paths["archive"]) is None:
        print("The part `archive` needs --archive.", file=sys.stderr)
        return
    release = b.paths["release"] or sys.exit("Give --release, a checkout of 0.2.0.")
    paths = folder / "ta.jsonl", folder / "en.jsonl"
    where = {"cwd": release, "env": {"PYTHONPATH": str(release)}}
    compile_kernels(b, **where)
    peer = mine(b, "ta-en", paths, b.scratch / "peer", **where)
    small, small_pairs = whole_outlets(b.data, b.scratch, b.models)
    ours = mine(b, "ta-en", paths, b.scratch / "archive")
    print_table(
        HEADER,
        [
            ["the archive, by 0.2.0", *peer[:3], len(pairs_in(b.scratch / "peer"))],
            ["the archive", *ours[:3], len(pairs_in(b.scratch / "archive"))],
            [OUTLETS, *small[:3], len(small_pairs)],
        ],
    )
    ratios = [ours.cpu / peer.cpu, ours.megabytes / small.megabytes]
    print_table(["CPU over 0.2.0", f"memory over {OUTLETS}"], [ratios])
    stages = json.loads((b.scratch / "archive" / "run.json").read_bytes())["stages"]
    print_table(["stage", "wall s"], [[stage["name"], stage["seconds"]] for stage in stages])
    sizes = (
        sum(path.stat().st_size for path in (b.scratch / "archive" / name).rglob("*")) / 1e6
        for name in (".smtmine-work", "archive")
    )
    print_table(["work folder, MB", "archive/, MB"], [list(sizes)])


def undated(b: Bench) -> None:
    """Constructed: the sentences of `parliament-fr-en` as bare lines, a tenth of them and all.

    Recall is that of the same gold pairs in both: those of every tenth source article.
    """
    sides = [
        {each.id: each.text for each in read_collection(path)} for path in b.collections(PARLIAMENT)
    ]
    gold, tenth = read_rows(b.gold(PARLIAMENT)), set(list(sides[0])[::10])
    asked = [row for row in gold if row["src_doc"] in tenth and row["kind"] == "sentence"]
    wanted = {
        tuple(
            texts[row[f"{side}_doc"]][int(row[f"{side}_start"]) : int(row[f"{side}_end"])]
            for side, texts in zip(("src", "tgt"), sides, strict=True)
        )
        for row in asked
    }
    partners, paired = ({row["tgt_doc"] for row in rows} for rows in (asked, gold))
    small = tenth, partners | set([name for name in sides[1] if name not in paired][::10])
    rows = []
    for label, chosen in (("a tenth", small), ("all", sides)):
        paths, out = (b.scratch / "fr.txt", b.scratch / "en.txt"), b.scratch / label
        for path, texts, names in zip(paths, sides, chosen, strict=True):
            lines = sorted(line for name in names for line in texts[name].split("\n"))
            path.write_text("".join(f"{line}\n" for line in lines), "utf-8")
        measured = mine(b, "fr-en", paths, out, "--rounds", 1)
        found = {(row["src_text"], row["tgt_text"]) for row in pairs_in(out)}
        recall = 100 * len(found & wanted) / len(wanted)
        rows.append([label, *measured[:3], len(found), len(lines), recall])
    print_table([*HEADER, "target lines", f"% of {len(wanted):,} gold pairs"], rows)
