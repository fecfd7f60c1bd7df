import json

from muscleinput.app.cli import main


def test_info_describes_a_recording(tmp_path, capfd):
    rows = "".join(f"{count / 200},1,2,0\n" for count in range(100) if count != 50)
    (tmp_path / "a.csv").write_text("time,emg1,emg2,force\n" + rows)
    (tmp_path / "a.events.tsv").write_text("onset\tduration\ttrial_type\n0.1\t0\tpinky\n0.2\t0\t\x1b[2j\n")
    assert main(["info", str(tmp_path / "a.csv"), "--json", "--channels", "2"]) == 0
    assert json.loads(capfd.readouterr().out) == {
        "channels": 1,
        "rate": 200,
        "samples": 99,
        "lost": 1,
        "duration": 0.5,
        "format": "CSV",
        "channel_names": ["emg2"],
        "targets": ["force"],
        "labels": {"little": 1, "\x1b[2j": 1},
    }
    assert main(["info", str(tmp_path / "a.csv")]) == 0
    assert r"labels: little (1), \x1b[2j (1)" in capfd.readouterr().out
