import struct

import edfio
import numpy as np
import pytest
from scipy.io import savemat

from muscleinput.errors import RecordingError
from muscleinput.recording.reader import open_recording, read_recording
from muscleinput.recording.types import Label
from tests.rigs import shared_path

EMG = np.random.default_rng(0).normal(0, 50, (600, 2))


def test_other_programs_files_are_known_by_content(tmp_path):
    for name, shape, rate in [
        ("myo-data-capture.csv", (718, 8), 200),
        ("mindrove.csv", (504, 8), 500),
        ("openbci-gui.txt", (1500, 8), 250),
        ("opensignals.txt", (3000, 1), 1000),
        ("delsys-trigno.csv", (2519, 2), 1259.26),
        ("two-wristbands.edf", (1000, 32), 2000),
        ("clock-resets.xdf", (27815, 8), 100),
    ]:
        data, path = shared_path(f"formats/{name}").read_bytes(), tmp_path / "recording"
        path.write_bytes(data)
        recording = read_recording(path)
        assert (recording.emg.shape, recording.rate) == (shape, rate), name
        if name.endswith((".csv", ".txt")):
            path.write_bytes(data[: len(data) // 4])
            assert read_recording(path).rate == rate, name


@pytest.mark.parametrize(("kind", "signal"), [(edfio.Edf, edfio.EdfSignal), (edfio.Bdf, edfio.BdfSignal)])
def test_edf_and_bdf_give_signals_targets_and_annotations(tmp_path, caplog, kind, signal):
    signals = [signal(EMG[:, place].copy(), 200, label=f"EMG {place + 1}") for place in range(2)]
    signals += [signal(np.arange(30.0), 10, label="Force"), signal(np.arange(30.0), 10, label="Acc X")]
    path = tmp_path / "a.edf"
    kind(signals, annotations=[edfio.EdfAnnotation(1.5, 0.25, "Pinky"), edfio.EdfAnnotation(2, 1, "rest")]).write(path)
    recording = read_recording(path)
    np.testing.assert_allclose(recording.emg, EMG, atol=0.01)
    np.testing.assert_allclose(recording.targets["force"], np.arange(600) // 20, atol=0.01)
    assert (recording.rate, recording.labels) == (200, (Label(1.5, 0.25, "little"),))
    path.write_bytes(path.read_bytes()[:-10])
    assert len(read_recording(path).emg) == 400
    assert "cut off" in caplog.text
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(RecordingError, match="damaged"):
        read_recording(path)


def test_ninapro_gives_movements_angles_and_force(tmp_path):
    path = tmp_path / "S1.mat"
    savemat(path, {"emg": EMG, "stimulus": np.repeat([0, 3, 0], 200)[:, None], "glove": EMG * 2, "force": EMG[:, :1]})
    with pytest.raises(RecordingError, match="--rate"):
        read_recording(path)
    recording = read_recording(path, rate=100, channels="2")
    np.testing.assert_array_equal(recording.emg, EMG[:, 1:])
    np.testing.assert_array_equal(recording.targets["angle_2"], EMG[:, 1] * 2)
    assert (recording.labels, set(recording.targets)) == ((Label(2, 2, "movement3"),), {"angle_1", "angle_2", "force"})
    savemat(path, {"emg": EMG, "frequency": 200})
    assert read_recording(path).rate == 200


def test_an_interruption_in_edf_is_a_gap(tmp_path):
    path = tmp_path / "a.edf"
    edfio.Edf([edfio.EdfSignal(EMG[:, 0].copy(), 200, label="EMG")], annotations=[]).write(path)
    path.write_bytes(path.read_bytes().replace(b"EDF+C", b"EDF+D").replace(b"+2\x14\x14", b"+7\x14\x14"))
    assert [(block.time[0], block.lost) for block in open_recording(path).blocks()] == [(0, 0), (1, 0), (7, 1000)]


def xdf_stream(number, name, emg):
    def chunk(tag, content):
        return struct.pack("<BIHI", 4, len(content) + 6, tag, number) + content

    header = (
        f"<info><name>{name}</name><type>EMG</type><channel_count>2</channel_count>"
        "<nominal_srate>200</nominal_srate><channel_format>double64</channel_format></info>"
    )
    samples = b"".join(struct.pack("<Bddd", 8, count / 200, *row) for count, row in enumerate(emg))
    return chunk(2, header.encode()) + chunk(3, struct.pack("<BI", 4, len(emg)) + samples)


def test_one_of_several_xdf_streams_is_chosen_by_name(tmp_path):
    path = tmp_path / "a.xdf"
    path.write_bytes(b"XDF:" + xdf_stream(1, "Left", EMG) + xdf_stream(2, "Right", -EMG))
    with pytest.raises(RecordingError, match="'Left', 'Right'"):
        read_recording(path)
    np.testing.assert_array_equal(read_recording(path, channels="right:2").emg, -EMG[:, 1:])
