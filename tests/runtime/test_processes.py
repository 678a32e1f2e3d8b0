import os
import signal
import subprocess
import sys
import time
from functools import partial

import psutil
import pytest

from smtmine.runtime.errors import SmtmineError
from smtmine.runtime.processes import Processes, in_background, on_processes


@pytest.mark.parametrize("jobs", [1, 2, 4])
def test_results_come_in_order_from_processes_that_end_with_the_block(jobs):
    with Processes(jobs) as processes:
        assert list(processes.map(abs, range(-9, 0))) == list(range(9, 0, -1))
        used = set(map(int, processes.map(os.readlink, ["/proc/self"] * 20)))
    assert len(used) <= jobs
    assert [pid for pid in used if psutil.pid_exists(pid)] == [os.getpid()] * (jobs == 1)


def test_a_few_items_start_no_process():
    with Processes(4) as processes:
        assert list(processes.map(os.readlink, ["/proc/self"])) == [str(os.getpid())]


def test_a_worker_that_dies_is_an_error():
    with pytest.raises(SmtmineError, match="ended early"), Processes(4) as processes:
        list(processes.map(os._exit, [1] * 6))


def test_large_items_and_results_arrive_whole():
    items = [bytes([number]) * 3_000_000 for number in range(6)]
    with Processes(4) as processes:
        assert list(processes.map(bytearray, items)) == items


def test_a_script_needs_no_main_guard_and_its_workers_end_when_it_is_killed(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import os\n"
        "from smtmine.runtime.processes import Processes\n"
        "with Processes(2) as processes:\n"
        "    print(*set(processes.map(os.readlink, ['/proc/self'] * 9)), flush=True)\n"
        "    input()\n"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, script], **pipes) as parent:
        workers = [psutil.Process(int(pid)) for pid in parent.stdout.readline().split()]
        parent.kill()
    assert workers
    _, left = psutil.wait_procs(workers, timeout=5)
    assert all(worker.status() == psutil.STATUS_ZOMBIE for worker in left)


def test_ctrl_c_while_the_workers_start_prints_nothing(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(  # holds a worker before it has run any of our code
        "import sys, time\n"
        "if '--process-name' in sys.orig_argv:\n"
        "    print('starting', flush=True)\n"
        "    time.sleep(1)\n"
    )
    script = (
        "from smtmine.cli.process import plain_failures, prepare_process\n"
        "from smtmine.runtime.processes import Processes\n"
        "prepare_process()\n"
        "with plain_failures(), Processes(2) as processes:\n"
        "    list(processes.map(abs, range(10**5)))\n"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script],
        env=os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path])},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # `pytest &` ignores it
    ) as parent:
        assert parent.stdout.readline().startswith(b"starting")
        os.killpg(parent.pid, signal.SIGINT)  # as a terminal does
        printed = parent.communicate(timeout=60)[0]
    assert printed.replace(b"starting", b"").strip() == b""
    assert parent.returncode in (-signal.SIGINT, 128 + signal.SIGINT)


def test_long_tasks_all_run_and_an_error_ends_the_others(tmp_path):
    tasks = [(tmp_path / name).touch for name in "abc"]
    assert len(list(on_processes(tasks, 2))) == len(list(tmp_path.iterdir())) == 3
    with pytest.raises(ValueError, match="invalid literal"):
        list(on_processes([partial(time.sleep, 600), partial(int, "x")], 2))


def test_a_background_task_may_fail_unheard_and_ends_with_the_block():
    with in_background(partial(int, "x")):
        pass
    with in_background(partial(time.sleep, 600)):
        workers = [p for p in psutil.Process().children() if "popen_loky" in str(p.cmdline())]
    assert [worker.is_running() for worker in workers] == [False]
