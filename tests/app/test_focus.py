import json
import subprocess

from muscleinput.app.cli import main
from muscleinput.files import config_folder
from tests.rigs import child_process, muscleinput_command


def test_with_no_desktop_the_app_is_unknown_and_that_is_no_error(capsys):
    assert main(["focus"]) == 0
    assert "the default, and the app is unknown" in capsys.readouterr().out


def test_watching_tells_the_app_its_profile_and_why(desktop):
    folder = config_folder() / "profiles"
    folder.mkdir(parents=True)
    (folder / "shell.yaml").write_text("name: Shell\nmatch: {app: XTerm}")
    with child_process(muscleinput_command("focus", "--watch", "--json"), stdout=subprocess.PIPE, text=True) as watch:
        assert json.loads(watch.stdout.readline())["profile"] == "Desktop"
        with desktop.xterm():
            answer = next(line for line in map(json.loads, watch.stdout) if (line["app"] or {}).get("id") == "xterm")
    assert (answer["profile"], answer["reason"]) == ("Shell", "it matches app 'xterm'")
