import gzip
import os
import select
import subprocess
import sys

import pytest
from sacremoses import MosesTokenizer

from smtmine.commands.prepare import Cleaning, clean, detokenize, tokenize
from smtmine.formats.files.text_files import read_lines

LINES = ["The man said: \"It's Mr. Li's, at R & D [sic].\"", "", "Li saw the café."]
TEXT = "".join(f"{line}\n" for line in LINES)


def test_tokenize_and_back_in_any_locale(cli):
    ascii_locale = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    tokens = cli("tokenize", "-l", "en", stdin=TEXT, env=ascii_locale).stdout
    assert tokens.split("\n")[:-1] == [MosesTokenizer().tokenize(s, return_str=True) for s in LINES]
    assert cli("detokenize", "-l", "en", stdin=tokens, env=ascii_locale).stdout == TEXT


def test_true_case_from_a_pipe_or_from_another_text(cli, tmp_path):
    lines = cli("tokenize", "-l", "en", "--case", "true", "--no-escape", stdin=TEXT).stdout
    assert lines.startswith('the man said : "')
    assert lines.endswith("\nLi saw the café .\n")
    (examples := tmp_path / "examples").write_text(TEXT, "utf-8")
    (text := tmp_path / "text").write_text("THE end\n")
    tokenize(text, lang="en", out=text, case="true", case_from=examples)
    assert text.read_text() == "the end\n"


@pytest.mark.parametrize(
    ("lang", "text", "tokens"),
    [
        ("zh", "我们在2008年去了北京。", "我们 在 2008 年 去 了 北京 。"),
        ("hi", "यह हिंदी है।", "यह हिंदी है ।"),
        ("ur", "یہ اُردو ہے۔", "یہ اُردو ہے ۔"),
        ("ko", "나는 학교에 갑니다.", "나는 학교에 갑니다 ."),
        ("en", "He isn't “here”.", "He isn &apos;t “ here ” ."),
        ("tr", "Işık İzmir yolunda.", "Işık İzmir yolunda ."),
        ("xx", "Aha, yes!", "Aha , yes !"),
    ],
)
def test_other_scripts(tmp_path, lang, text, tokens):
    (path := tmp_path / "text").write_text(text, "utf-8")
    tokenize(path, lang=lang, out=path)
    assert list(read_lines(path)) == [tokens]
    detokenize(path, lang=lang, out=path)
    assert list(read_lines(path)) == [text]


def test_a_filter_answers_before_its_input_ends():
    command = [sys.executable, "-m", "smtmine", "tokenize", "-l", "en", "--tokenized"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(b"a  |\n")
        process.stdin.flush()
        assert select.select([process.stdout], [], [], 60)[0]
        assert process.stdout.readline() == b"a &#124;\n"
    assert process.returncode == 0


def test_truncated_input_leaves_no_output(cli, tmp_path):
    (path := tmp_path / "in.gz").write_bytes(gzip.compress(TEXT.encode())[:-12])
    assert "truncated" in cli("tokenize", "-l", "en", path, "-o", tmp_path / "out", status=1).stderr
    assert list(tmp_path.iterdir()) == [path]


def test_clean(tmp_path):
    pairs = [
        ("Sí,\rclaro.", "Yes,\u2028sure."),
        ("\u200b ", "Empty"),
        ("a " * 81, "b " * 81),
        ("Sí", "b " * 10),
        ("Si\u0301,  claro.", "Yes, sure."),
        ("Sí", "b " * 9),
    ]
    for lang, side in zip(("es", "en"), zip(*pairs, strict=True), strict=True):
        (tmp_path / f"c.{lang}").write_bytes("\n".join(side).encode())
    counts = clean(tmp_path / "c", src_lang="es", tgt_lang="en", out=tmp_path / "c")
    assert counts == Cleaning(kept=2, empty=1, too_long=1, bad_ratio=1, duplicate=1)
    assert list(read_lines(tmp_path / "c.es")) == ["Sí, claro.", "Sí"]
    assert list(read_lines(tmp_path / "c.en")) == ["Yes, sure.", "b " * 9]


def test_clean_as_a_filter(cli):
    result = cli("clean", "-s", "es", "-t", "en", "--tokenized", stdin="a\tb\na\tb\nc\td\n")
    assert result.stdout == "a\tb\nc\td\n"
    assert "kept 2 pairs" in result.stderr


def test_clean_keeps_the_first_near_copy_whose_digits_agree(cli):
    lines = ["Página 3\tPage 8\n", "Otra\tOther\n", "PÁGINA 4.\tPage 4\n", "Página 5\tPage 5\n"]
    result = cli("clean", "-s", "es", "-t", "en", "--dedupe", stdin="".join(lines))
    assert result.stdout == lines[1] + lines[2]
    assert "2 near-duplicate" in result.stderr


def test_output_to_a_descriptor_appends(tmp_path):
    (log := tmp_path / "log").write_text("earlier\n")
    (text := tmp_path / "text").write_text("a , b\n")
    with log.open("a") as file:
        detokenize(text, lang="en", out=f"/dev/fd/{file.fileno()}")
    assert log.read_text() == "earlier\na, b\n"


def test_true_case_by_a_model_of_moses(cli, tmp_path):
    model = tmp_path / "truecase-model.en"
    model.write_text("the (97.1/100.1) The (3)\nParis (4/4)\nAT&amp;T (2/2)\n")
    options = "tokenize", "-l", "en", "--tokenized", "--case", "true", "--case-from", model
    result = cli(*options, stdin='" The PARIS of The at&t : The New\n')
    assert result.stdout == "&quot; the Paris of The AT&amp;T : the New\n"
    model.write_text("the (97/100) The (3)\nParis\n")
    assert "truecase-model.en:2: expected" in cli(*options, stdin="a\n", status=1).stderr


def test_clean_drops_a_pair_with_an_over_long_word(cli):
    lines = [f"una {'x' * 1000}\ta word\n", f"una palabra\ta {'x' * 1001}\n"]
    result = cli("clean", "-s", "es", "-t", "en", stdin="".join(lines))
    assert result.stdout == lines[0]
    assert "1 too long" in result.stderr
