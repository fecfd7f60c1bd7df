import time

import numpy as np
import pytest

from muscleinput.errors import MuscleInputError, SourceError
from muscleinput.sources.base import EndOfStream, SourceOptions, create_source


def write(path, samples):
    emg = np.random.default_rng(0).integers(-128, 128, (samples, 2))
    table = np.column_stack([np.arange(samples) / 200, emg])
    np.savetxt(path, table, fmt="%.3f", delimiter=",", header="time,emg1,emg2", comments="")
    return emg


def play(source):
    samples = []
    with pytest.raises(EndOfStream):
        while True:
            if chunk := source.read(0.1):
                samples.append(chunk.samples)
    return np.concatenate(samples)


def test_a_fast_replay_gives_every_sample_and_starts_over_when_reopened(tmp_path):
    emg = write(tmp_path / "a:b.csv", 10_001)
    source = create_source(f"replay:{tmp_path / 'a:b.csv'}", SourceOptions(fast=True))
    source.open()
    source.read(0.1)
    info = source.open()
    assert (info.channels, info.rate, info.paced) == (2, 200, False)
    np.testing.assert_array_equal(play(source), emg)


def test_a_replay_is_not_ahead_of_real_time(tmp_path):
    emg = write(tmp_path / "short.csv", 61)
    source = create_source(f"replay:{tmp_path / 'short.csv'}")
    assert source.open().paced
    start = time.monotonic()
    np.testing.assert_array_equal(play(source), emg)
    assert time.monotonic() - start >= 0.29


def test_closing_is_safe_at_any_time(tmp_path):
    write(tmp_path / "a.csv", 100)
    source = create_source(f"replay:{tmp_path / 'a.csv'}")
    source.close()
    source.open()
    source.read(0.1)
    source.close()
    source.close()
    with pytest.raises(SourceError, match="not open"):
        source.read(0.1)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(MuscleInputError, match=r"absent\.csv"):
        create_source(f"replay:{tmp_path / 'absent.csv'}").open()
    with pytest.raises(SourceError, match="needs a file"):
        create_source("replay")
