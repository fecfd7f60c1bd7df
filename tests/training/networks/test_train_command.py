"""Networks through the command line. The simulator shows that they work, not how well."""

import json
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import torch

from muscleinput import Decoder, load_model
from muscleinput.app.cli import main
from muscleinput.recording.writer import write_labels
from muscleinput.sources.simulator.recordings import simulated_recording
from muscleinput.sources.simulator.settings import Settings
from muscleinput.sources.simulator.wearer import Effort

FINGERS = ("index", "little")
WITHOUT_TORCH = """
import json, sys

class Absent:
    def find_spec(self, name, *_):
        if name in ("torch", "onnx"):
            raise ModuleNotFoundError(name=name)

sys.meta_path.insert(0, Absent())
from muscleinput.app.cli import main
print(json.dumps([main(words) for words in json.loads(sys.argv[1])]))
"""


def pressing(**settings):
    efforts = [Effort(1 + 0.9 * count, 0.3, FINGERS[count % 2], 0.5 + count / 30) for count in range(12)]
    arm = simulated_recording(efforts, Settings(**settings), targets=True)
    angle = next(name for name in arm.targets if name.startswith("angle_index"))
    return replace(arm, targets={name: arm.targets[name] for name in ("force_index", "force_little", angle)})


def write(path, arm):
    header = ",".join(["time", *(f"emg{number + 1}" for number in range(arm.channels)), *arm.targets])
    table = np.column_stack([np.arange(len(arm.emg)) / arm.rate, arm.emg, *arm.targets.values()])
    np.savetxt(path, table, "%.5f", ",", header=header, comments="")
    if arm.labels:
        write_labels(path.with_suffix(".events.tsv"), arm.labels)
    return str(path)


@pytest.fixture
def train(tmp_path):
    """Gives the exit status. The model is tmp_path/model."""
    torch.set_num_threads(1)

    def run(arm, *words):
        recording = write(tmp_path / "arm.csv", arm)
        return main(["train", recording, "-o", str(tmp_path / "model"), *map(str, words)])

    return run


def force_error(model, arm):
    frames = Decoder(model).push(arm.emg)
    truth = arm.targets["force_index"][[round(frame.time * arm.rate) for frame in frames]]
    return np.mean((truth - [frame.targets["force_index"] for frame in frames]) ** 2) / truth.var()


def weaker_person(seed):
    arm = pressing(arm=3, seed=seed)
    return replace(arm, emg=0.3 * arm.emg)


def test_from_fine_tunes_every_layer_of_spectrogram_to_a_new_person(train, tmp_path):
    assert train(pressing(), "--arch", "spectrogram", "--effort", 0.06) == 0
    before = load_model(tmp_path / "model")
    assert train(weaker_person(0), "--from", tmp_path / "model", "--effort", 0.18) == 0
    after, later = load_model(tmp_path / "model"), weaker_person(1)
    assert force_error(after, later) < min(0.3, 0.8 * force_error(before, later))
    old, new = (model.networks[0].weights for model in (before, after))
    for layer in ("encoder.0.0.weight", "decoder.1.0.weight", "head.1.weight"):
        assert 0.8 < np.corrcoef(old[layer].ravel(), new[layer].ravel())[0, 1] < 1 - 1e-6


def test_the_pair_shares_a_model_that_runs_without_torch_where_training_says_what_to_install(train, tmp_path, loopback):
    assert train(pressing(), "--arch", "grasp-cnn", "--arch", "pose-lstm", "--effort", 0.05) == 0
    model, frames, later = str(tmp_path / "model"), tmp_path / "frames.csv", pressing(seed=1)
    shares = {network.architecture: (network.classes, network.names) for network in load_model(model).networks}
    assert shares == {"grasp-cnn": (3, ()), "pose-lstm": (0, tuple(later.targets))}

    recording, profile = write(tmp_path / "later.csv", later), tmp_path / "keys.yaml"
    profile.write_text("name: Keys\nbindings: [{tap: index, keys: a}, {tap: little, keys: b}]")
    live = ["--profile", str(profile), "--dry-run", "--fast", "--unlocked", "--no-tray"]
    commands = [
        ["train", recording, "--arch", "touchsense", "-o", str(tmp_path / "never")],
        ["decode", recording, "--model", model, "--frames", str(frames)],
        ["run", "--source", f"replay:{recording}", "--model", model, *live],
    ]
    done = subprocess.run([sys.executable, "-c", WITHOUT_TORCH, json.dumps(commands)], capture_output=True, text=True)
    *actions, statuses = [json.loads(line) for line in done.stdout.splitlines() if line.startswith(("{", "["))]
    assert statuses == [1, 0, 0], done.stderr
    assert re.match(r"muscleinput: .* needs the package torch.* pip install ", done.stderr)
    assert [action["value"] for action in actions] == ["a", "b"] * 6
    table = np.genfromtxt(frames, delimiter=",", names=True)
    for name, truth in later.targets.items():
        assert np.corrcoef(table[name], truth[np.round(table["time"] * later.rate).astype(int)])[0, 1] > 0.8


@pytest.mark.parametrize(
    ("names", "without", "cause"),
    [
        ("spectogram", {}, "spectrogram"),
        ("pose-lstm", {"targets": {}}, "pose-lstm learns force, angle or position columns"),
        ("grasp-cnn", {"labels": ()}, "grasp-cnn learns labels"),
        ("grasp-cnn,touchsense", {"targets": {}}, "touchsense learns"),
    ],
)
def test_an_unknown_or_unsuited_architecture_is_one_line(train, tmp_path, capsys, names, without, cause):
    assert train(replace(pressing(), **without), "--arch", names) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert not (tmp_path / "model").exists()


def test_the_seed_settles_the_network(train, tmp_path):
    graphs = []
    for seed in (1, 1, 2):
        assert train(replace(pressing(), labels=()), "--arch", "touchsense", "--effort", 0.005, "--seed", seed) == 0
        graphs.append(load_model(tmp_path / "model").networks[0].graph)
    assert graphs[0] == graphs[1] != graphs[2]
