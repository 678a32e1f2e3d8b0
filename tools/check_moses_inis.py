"""For each kind of ini, how many of 100 lines our decoder and a real Moses translate alike.

python tools/check_moses_inis.py MOSES_BINARY
"""

import shutil
import sys
import tempfile
from pathlib import Path

from measure import SMTMINE, data_folder, print_table, run

from smtmine.formats.files.text_files import read_lines

FEATURES = """\
KENLM name=LM1 factor=0 path=second.arpa order=2
PhraseDictionaryMemory name=Second num-features=4 path=second.table input-factor=0 output-factor=0
[weight]
LM1= 0.2
Second= 0.1 0.3 0.2 0.1
"""
KINDS = {  # further sections, and flags
    "short names, n-best list": ("[stack]\n100\n[th]\n1\n[n-best-list]\nlist\n2\n", ()),
    "back-off table": ("[decoding-graph-backoff]\n0\n1\n", ("-s", 100)),
    "[stack] 0": ("[stack]\n0\n", ("-dl", 3)),
}


def prepare(work: Path) -> str:
    """Two language models, one with <UNK>, and two tables that overlap. Returns their ini."""
    reference = data_folder() / "reference"
    shutil.copy(reference / "lm.arpa.gz", work)
    shutil.copy(next(reference.glob("phrase-based/reordering*")), work)
    lines = [f"{line}\n" for line in read_lines(reference / "phrase-based/phrase-table.gz")]
    (work / "first.table").write_text("".join(lines[::2]), "utf-8")
    (work / "second.table").write_text("".join(lines[::3]), "utf-8")
    arpa = run(*SMTMINE, "lm", "train", reference / "phrase-based/output.en", "--order", 2).stdout
    (work / "second.arpa").write_text(arpa.replace("<unk>", "<UNK>"), "utf-8")
    ini = (reference / "phrase-based/moses.ini").read_text().replace("../lm", "lm")
    ini = ini.replace("phrase-table.gz", "first.table").replace("[weight]\n", FEATURES)
    return ini + "\n[mapping]\n1 T 1\n"


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    decoders = (*SMTMINE, "translate"), (Path(sys.argv[1]).resolve(),)
    flags = "-config", "inis/moses.ini", "-i", data_folder() / "reference/phrase-based/input.es"
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        ini = prepare(work)
        (work / "inis").mkdir()  # so that the paths hold only from the working folder
        for kind, (sections, more) in KINDS.items():
            (work / "inis/moses.ini").write_text(ini + sections)
            ours, theirs = (
                run(*each, *flags, *more, cwd=work).stdout.splitlines() for each in decoders
            )
            rows.append([kind, sum(a == b.strip() for a, b in zip(ours, theirs, strict=True))])
    print_table(["moses.ini", "lines the same"], rows)


if __name__ == "__main__":
    main()
