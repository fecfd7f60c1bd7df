import json

from muscleinput.app.cli import main


def test_shipped_names_and_paths_pass(tmp_path, capsys):
    path = tmp_path / "mine.yaml"
    path.write_text("bindings: [{tap: fist, keys: a}]")
    assert main(["check", "desktop", "piano", str(path)]) == 0
    out, err = capsys.readouterr()
    assert (out.count(": OK"), err) == (3, "")
    assert "needs a model that knows: fist" in out


def test_every_profile_is_checked_and_one_mistake_fails(tmp_path, capsys):
    path = tmp_path / "bad.yaml"
    path.write_text("name: Bad\nbindings:\n  - tap: indx\n    keys: a\n")
    assert main(["check", str(path), "missing.yaml", "piano"]) == 1
    out, err = capsys.readouterr()
    assert err.splitlines()[0] == f"{path}:3: 'indx' is not a finger. Did you mean 'index'?"
    assert err.splitlines()[1].startswith("missing.yaml: ")
    assert out.startswith("piano: OK")


def test_a_profile_cannot_command_the_terminal(tmp_path, capsys):
    path = tmp_path / "odd.yaml"
    path.write_text('"\\e[2J": 1')
    assert main(["check", str(path)]) == 1
    assert "Unknown key '\\x1b[2j'" in capsys.readouterr().err


def test_it_says_what_the_model_must_know(tmp_path, capsys):
    path = tmp_path / "mine.yaml"
    path.write_text("bindings: [{chord: [index, ring], keys: a}, {follow: curl_index, cc: 1}]")
    assert main(["check", str(path)]) == 0
    assert "knows: curl_index; needs a model calibrated with chords" in capsys.readouterr().out


def test_it_prints_the_schema(capsys):
    assert main(["check", "--schema"]) == 0
    assert "bindings" in json.loads(capsys.readouterr().out)["properties"]
