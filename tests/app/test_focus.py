import json
import subprocess

from muscleinput import save_model, train
from muscleinput.app.cli import main
from muscleinput.config.folders import config_folder
from muscleinput.config.settings import update_settings
from tests.decoding.listening import performed
from tests.rigs import child_process, muscleinput_command


def test_with_no_desktop_the_app_is_unknown_and_that_is_no_error(capsys):
    assert main(["focus"]) == 0
    assert "the default, and the app is unknown" in capsys.readouterr().out


def test_a_saved_model_of_wrist_gestures_gets_the_wrist_profile_as_in_the_app(tmp_path, capsys):
    path = tmp_path / "wrist.model"
    save_model(train([performed([("flexion", 0.4, 0.8), ("extension", 0.4, 0.8)] * 5, 1)]), path)
    update_settings(model=str(path))
    assert main(["focus", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["profile"] == "Wrist"


def test_watching_tells_the_app_its_profile_and_why(desktop):
    folder = config_folder() / "profiles"
    folder.mkdir(parents=True)
    (folder / "shell.yaml").write_text("name: Shell\nmatch: {app: XTerm}")
    with child_process(muscleinput_command("focus", "--watch", "--json"), stdout=subprocess.PIPE, text=True) as watch:
        assert json.loads(watch.stdout.readline())["profile"] == "Desktop"
        with desktop.xterm():
            answer = next(line for line in map(json.loads, watch.stdout) if (line["app"] or {}).get("id") == "xterm")
    assert (answer["profile"], answer["reason"]) == ("Shell", "it matches app 'xterm'")
