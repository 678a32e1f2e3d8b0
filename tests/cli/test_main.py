"""The program as a Unix command. `PROBE` adds small commands that misbehave on purpose."""

import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
import typer

from smtmine.cli.main import app
from smtmine.runtime.version import VERSION

PROBE = """
import hashlib, os, subprocess, sys
from smtmine.__main__ import main
from smtmine.cli.main import app
from smtmine.runtime.progress import log, track

@app.command()
def talk(lines: int):
    for _ in track(range(lines), "talking [a lot]"):
        print("a\\xf1o \\u5e74")
    log.warning("tired of %s threads", os.environ["OPENBLAS_NUM_THREADS"])

@app.command()
def wait():
    subprocess.run(["sh", "-c", "sleep 1; echo $$; exec sleep 60"])  # speaks once it is waited for

@app.command()
def spin():
    print(flush=True)
    hashlib.pbkdf2_hmac("sha256", b"", b"", 2_000_000_000)  # one long call, as a kernel is

main()
"""


def probe(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.Popen([sys.executable, "-c", PROBE, *arguments], **options)


def commands(group, words=()):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, (*words, name))
        else:
            yield " ".join((*words, name)), command


def test_version(cli):
    assert cli("--version").stdout == f"smtmine {VERSION}\n"


def test_bad_usage_has_status_2(cli):
    assert "No such command" in cli("dig", status=2).stderr


def test_help_imports_nothing_heavy(cli):
    result = cli("--help", env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "numba", "scipy", "sacremoses", "sacrebleu", "distributed"}


def test_every_command_has_an_example_and_can_be_quiet():
    for name, command in commands(typer.main.get_command(app)):
        assert f"smtmine {name}" in f"{command.help} {command.epilog}".partition("Example")[2], name
        assert any("-q" in parameter.opts for parameter in command.params), name


def test_completion(cli):
    request = {"_SMTMINE_COMPLETE": "complete_bash", "COMP_WORDS": "smtmine ev", "COMP_CWORD": "1"}
    assert cli(env={**os.environ, **request}).stdout.split() == ["eval"]


def test_output_is_utf8_in_any_locale_and_messages_are_plain_lines():
    locale = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    environment = {**os.environ, **locale}
    environment.pop("OPENBLAS_NUM_THREADS", None)
    output, messages = probe("talk", "1", env=environment).communicate()
    assert output.decode() == "año 年\n"
    assert messages.decode() == "talking [a lot]\nsmtmine: warning: tired of 1 threads\n"


def test_a_terminal_gets_a_bar_and_the_data_stays_apart():
    screen, terminal = pty.openpty()
    process = probe("talk", "3", stderr=terminal, env={**os.environ, "TERM": "xterm"})
    os.close(terminal)
    shown = b""
    with suppress(OSError), open(screen, "rb", buffering=0) as file:  # noqa: PTH123
        while piece := file.read(4096):
            shown += piece
    assert process.communicate()[0].decode() == "año 年\n" * 3
    assert b"talking [a lot]" in shown
    assert b"0/3" in shown


def test_a_closed_pipe_ends_it_quietly():
    with probe("talk", "100000000") as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.wait(30) == -signal.SIGPIPE
        assert process.stderr.read() == b"talking [a lot]\n"


@pytest.mark.parametrize("lines", ["1", "100000"])
def test_a_full_disk_is_one_message(lines):
    with Path("/dev/full").open("wb") as full, probe("talk", lines, stdout=full) as process:
        last = process.stderr.read().decode().splitlines()[-1]
    assert process.returncode == 1
    assert last.startswith("smtmine: No space left on device: make room")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_it_and_its_child(number):
    with probe("wait", preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as process:
        child = psutil.Process(int(process.stdout.readline()))
        process.send_signal(number)
        assert process.wait(30) == -number
        assert process.stderr.read() == b""
    with suppress(psutil.NoSuchProcess):
        assert child.status() == psutil.STATUS_ZOMBIE


def test_ctrl_c_during_the_imports_ends_it_quietly():
    program = """
import signal, sys
from smtmine.__main__ import main

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.addaudithook(lambda event, what: event == "import" and what[0] == "typer" and interrupt())
interrupt = lambda: signal.raise_signal(signal.SIGINT)
main()
"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, check=False)
    assert (result.returncode, result.stderr) == (-signal.SIGINT, b"")


def test_a_signal_ends_it_within_compiled_code():
    with probe("spin") as process:
        process.stdout.readline()
        process.terminate()
        assert process.wait(30) in (128 + signal.SIGTERM, -signal.SIGTERM)
