from dataclasses import replace
from types import SimpleNamespace

import pytest

from muscleinput.calibration.keys import KeyLog, KeyPress, label_by_keys
from muscleinput.recording.types import Label
from muscleinput.sources.simulator import Effort, simulated_recording
from muscleinput.training.fit import train

EFFORTS = [Effort(2 + 1.1 * n, 0.22, ("index", "ring")[n % 2], 0.4 + n / 40) for n in range(20)]


@pytest.mark.parametrize("lead", [-0.03, 0.04, 0.1])
@pytest.mark.parametrize("one_key", [False, True])
def test_keys_give_labels_where_the_muscles_began(lead, one_key):
    true = simulated_recording(EFFORTS)
    cues = [replace(label, onset=label.onset - 0.35) for label in true.labels]
    if not one_key:
        cues[4] = replace(cues[4], name="ring")  # the wearer slipped, and the key shows it
    presses = [KeyPress("pad" if one_key else x.name, x.onset + lead, x.end + lead, x.force) for x in EFFORTS]
    labels = train([label_by_keys(replace(true, labels=tuple(cues)), presses)]).takes[0].labels
    assert [(x.name, x.force) for x in labels] == [(x.name, x.force) for x in EFFORTS]
    assert [x.onset for x in labels] == pytest.approx([x.onset for x in EFFORTS], abs=0.035)


@pytest.mark.parametrize("one_key", [False, True])
def test_a_run_on_keys_is_labelled_as_played_though_it_is_over_a_beat_late(one_key):
    run = [Effort(28.5 + 0.3 * n, 0.17, name, 0.6) for n, name in enumerate(("index", "ring") * 2)]
    true = simulated_recording(EFFORTS + run)
    cues = [Label(x.onset - 0.35, 0.25, x.name) for x in EFFORTS]
    cues += [Label(28 + n / 3, 0.0, x.name) for n, x in enumerate(run)]
    presses = [KeyPress("pad" if one_key else x.name, x.onset, x.end) for x in EFFORTS + run]
    labels = train([label_by_keys(replace(true, labels=tuple(cues)), presses)]).takes[0].labels
    assert [x.name for x in labels] == [x.name for x in true.labels]
    assert [x.onset for x in labels] == pytest.approx([x.onset for x in true.labels], abs=0.06)


def test_presses_are_dated_by_the_signal_and_dropped_with_it(monkeypatch):
    monkeypatch.setattr("muscleinput.calibration.keys.time", SimpleNamespace(monotonic=lambda: 100.0))
    log = KeyLog()
    log.add("early", True, 99.0)
    log.sync(5.0)
    log.sync(4.5)  # a chunk that was held up
    for key, down, when in [("j", True, 101.0), ("j", False, 101.25), ("k", True, 103.0), ("k", False, 103.25)]:
        log.add(key, down, when)
    log.rewind(7.0)
    log.add("unsynced", True, 104.0)
    assert log.presses == [KeyPress("j", 6.0, 6.25)]
