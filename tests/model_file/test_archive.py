import json
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from muscleinput import Decoder, MuscleInputError, load_model, save_model, train
from muscleinput.sources.simulator import simulated_calibration


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    model, path = train([simulated_calibration(targets=True)]), tmp_path_factory.mktemp("saved") / "a.model"
    save_model(model, path)
    return model, path


def rewritten(path, target, change):
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            data = old.read(name)
            if name == "model.json":
                change(manifest := json.loads(data))
                data = json.dumps(manifest)
            new.writestr(name, data)
    return target


def test_a_saved_model_decodes_the_same(saved):
    model, path = saved
    stream = simulated_calibration(seed=3).emg[:1500]
    assert Decoder(load_model(path)).push(stream) == Decoder(model).push(stream)


@given(st.floats(0, 0.999))
def test_a_file_cut_short_is_called_damaged(saved, tmp_path, share):
    data = saved[1].read_bytes()
    (tmp_path / "cut").write_bytes(data[: int(len(data) * share)])
    with pytest.raises(MuscleInputError, match="damaged"):
        load_model(tmp_path / "cut")


def test_a_flipped_bit_is_called_damaged(saved, tmp_path):
    data = bytearray(saved[1].read_bytes())
    data[len(data) // 2] ^= 1
    (tmp_path / "flipped").write_bytes(data)
    with pytest.raises(MuscleInputError, match="damaged"):
        load_model(tmp_path / "flipped")


def test_a_newer_format_asks_for_an_upgrade(saved, tmp_path):
    with pytest.raises(MuscleInputError, match="Upgrade"):
        load_model(rewritten(saved[1], tmp_path / "new", lambda manifest: manifest.update(version=99)))
