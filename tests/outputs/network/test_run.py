import json
import sys
from pathlib import Path

from muscleinput.config.settings import update_settings
from tests.rigs import wait_until


def python(code, *arguments):
    return f"run: {json.dumps([sys.executable, '-c', code, *map(str, arguments)])}"


def test_nothing_runs_until_it_is_allowed(bind, problem, outputs, tmp_path):
    (run,) = bind(python("import sys; open(sys.argv[1], 'w')", tmp_path / "ran"))
    run()
    problem("allow_programs: true")
    outputs.close()
    assert not (tmp_path / "ran").exists()


def test_arguments_meet_no_shell_and_the_child_is_reaped(bind, tmp_path):
    update_settings(allow_programs=True)
    out = tmp_path / "out"
    code = "import os, sys; print(os.getpid(), *sys.argv[2:], sep='|', file=open(sys.argv[1], 'w'))"
    bind(python(code, out, "$HOME; *", "{percent}%"))[0](level=0.3)
    pid, *arguments = wait_until(lambda: out.exists() and out.read_text()).strip().split("|")
    assert arguments == ["$HOME; *", "30%"]
    wait_until(lambda: not Path("/proc", pid).exists())


def test_failures_show(bind, problem):
    update_settings(allow_programs=True)
    _, failing = bind("run: [no-such-program]", python("raise SystemExit(3)"))
    problem("no program 'no-such-program'")
    failing()
    problem("status 3")
