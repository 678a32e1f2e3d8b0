import os
import threading
from pathlib import Path

import pytest

from smtmine.formats.files.bad_records import reading
from smtmine.formats.files.text_files import MAX_RECORD, read_lines, write_text
from smtmine.runtime.errors import InputError, SmtmineError
from smtmine.settings.shared import ReadingSettings

SKIPPING = ReadingSettings(skip_bad=True)

PACKED = [".gz", ".xz", ".bz2", ".zst"]
LINES = [f"línea {number * 7919 % 10007}" for number in range(3000)]


def saved(path, lines=LINES):
    with write_text(path) as file:
        file.writelines(f"{line}\n" for line in lines)
    return path


@pytest.mark.parametrize(
    ("content", "lines"),
    [
        ("a\rb\u2028c\x85d\x0ce\nf", ["a\rb\u2028c\x85d\x0ce", "f"]),
        ("a\r\n\r\nb\r\n", ["a", "", "b"]),
        ("a\rb\r", ["a", "b"]),
        ("\ufeffa\n\ufeffb\n\x1a", ["a", "b"]),
        ("", []),
    ],
)
def test_line_ends(tmp_path, content, lines):
    (tmp_path / "f").write_bytes(content.encode())
    assert list(read_lines(tmp_path / "f")) == lines


@pytest.mark.parametrize("suffix", ["", *PACKED])
def test_compression_is_told_by_content_even_in_a_pipe(tmp_path, suffix):
    data = saved(tmp_path / f"año nuevo{suffix}").read_bytes()
    assert data.startswith("línea".encode()) == (not suffix)
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=[data], daemon=True).start()
    assert list(read_lines(pipe)) == LINES


@pytest.mark.parametrize("suffix", PACKED)
def test_truncated_and_damaged_archives(tmp_path, suffix):
    data = saved(path := tmp_path / f"f{suffix}").read_bytes()
    path.write_bytes(data[:-9])
    with pytest.raises(InputError, match="truncated"):
        list(read_lines(path))
    path.write_bytes(data[:10] + b"\xff" * 50 + data[60:])
    with pytest.raises(InputError, match="damaged"):
        list(read_lines(path))


def test_zstandard_may_start_with_a_skippable_frame(tmp_path):
    data = saved(path := tmp_path / "f.zst").read_bytes()
    path.write_bytes(b"\x50\x2a\x4d\x18\x04\0\0\0" + len(data).to_bytes(4, "little") + data)
    assert list(read_lines(path)) == LINES


def test_what_is_not_a_text_file(tmp_path):
    (tmp_path / "book.xlsx").write_bytes(b"PK\x03\x04...")
    for name, cause in [("absent", "no such file"), (".", "directory"), ("book.xlsx", "office")]:
        with pytest.raises(InputError, match=cause):
            list(read_lines(tmp_path / name))


@pytest.mark.parametrize("bad", [b"\xff", b"x" * (MAX_RECORD + 1)], ids=["bytes", "length"])
def test_a_bad_line_stops_or_is_listed_and_keeps_its_place(tmp_path, bad, caplog):
    (path := tmp_path / "f").write_bytes("él comió\n".encode() + bad + b"\nlast\n")
    with pytest.raises(InputError, match="f:2: the line"):
        list(read_lines(path))
    with reading(listing := tmp_path / "skipped.tsv", SKIPPING) as options:
        assert list(read_lines(path, options)) == ["él comió", "", "last"]
    assert [row.split("\t")[:2] for row in read_lines(listing)][1:] == [[str(path), "2"]]
    assert "skipped 1 bad record" in caplog.text


def test_a_clean_run_removes_an_earlier_list_but_no_other_file(tmp_path):
    ours = saved(tmp_path / "ours", ["file\tline\tcause"])
    theirs = saved(tmp_path / "theirs")
    with reading(ours, SKIPPING), reading(theirs, SKIPPING):
        pass
    assert list(tmp_path.iterdir()) == [theirs]


def test_a_failure_leaves_the_earlier_file(tmp_path):
    path = saved(tmp_path / "f")
    with pytest.raises(ZeroDivisionError):
        saved(path, (1 / number for number in (1, 0)))
    assert list(read_lines(path)) == LINES
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("suffix", ["", ".gz"])
@pytest.mark.parametrize("lines", [LINES[:1], LINES * 9], ids=["short", "long"])
def test_a_full_disk(tmp_path, suffix, lines):
    (path := tmp_path / f"full{suffix}").symlink_to("/dev/full")
    with pytest.raises(SmtmineError, match=r"cannot write .*full.*: no space left"):
        saved(path, lines)
