"""Refuse, with the reason, recordings that no model can be fitted on."""

from collections.abc import Sequence

import numpy as np

from muscleinput.decoding.model import RATE_TOLERANCE, Model, Take
from muscleinput.errors import ModelError, RecordingError
from muscleinput.recording.types import Recording
from muscleinput.signal.filters import HIGH_PASS_HZ
from muscleinput.signal.frontend import SignalSpec
from muscleinput.signal.gaps import GapFiller
from muscleinput.signal.kind import Kind, likelier_kind, plain_kind

MIN_RATE, MAX_RATE = 50.0, 4000.0
_MIN_SECONDS = 1.0
_LOW_HIGH_PASS_HZ, _FOLDED_SHARE = 0.7, 0.25


def common_signal(recordings: Sequence[Recording]) -> SignalSpec:
    """The one kind of signal that all the recordings hold."""
    kind = _plain_common_kind(recordings)
    first = recordings[0]
    kind = kind or likelier_kind([GapFiller(one.rate).mend(one.emg) for one in recordings], first.rate) or "raw"
    cutoff = max(_high_pass_for(recording) for recording in recordings)
    return SignalSpec(first.channels, float(first.rate), kind, cutoff)


def check_same_device(model: Model, recordings: Sequence[Recording]) -> None:
    """Refuse just the recordings that the model's decoder would."""
    kind = _plain_common_kind(recordings)
    model.check_fits(recordings[0].channels, recordings[0].rate, recordings[0].name)
    model.check_kind(kind)


def _plain_common_kind(recordings: Sequence[Recording]) -> Kind | None:
    """Raises unless the recordings are usable and of one device."""
    if not recordings:
        raise ModelError("There is no recording to train on", "Give at least one.")
    first = recordings[0]
    kinds: dict[Kind, str] = {}
    for recording in recordings:
        check_recording(recording)
        if recording.channels != first.channels or abs(recording.rate / first.rate - 1) > RATE_TOLERANCE:
            raise RecordingError(
                f"{first.name} has {first.channels} channels at {first.rate:g} Hz, "
                f"but {recording.name} has {recording.channels} channels at {recording.rate:g} Hz",
                "Train on recordings of one device.",
            )
        if kind := plain_kind(GapFiller(recording.rate).mend(recording.emg), recording.rate):
            kinds[kind] = recording.name
    if len(kinds) > 1:
        raise RecordingError(
            f"{kinds['raw']} is raw EMG, but {kinds['envelope']} is an envelope", "Train on one kind of signal."
        )
    return next(iter(kinds), None)


def _high_pass_for(recording: Recording) -> float:
    """A device or logger that undersamples folds the EMG down to 0 Hz, where the usual filter would throw it away.

    That shows as much power below the usual corner, spread evenly; drift and movement pile up at the bottom.
    """
    emg = GapFiller(recording.rate).mend(recording.emg[: round(120 * recording.rate), :16])
    power = np.abs(np.fft.rfft(emg - emg.mean(axis=0), axis=0)) ** 2
    frequency = np.fft.rfftfreq(len(emg), 1 / recording.rate)
    below = frequency < min(HIGH_PASS_HZ, recording.rate / 10)
    share = power[below].sum() / power.sum()
    even = np.all(power[frequency < 2].mean(axis=0) <= 2 * power[below].mean(axis=0))
    return _LOW_HIGH_PASS_HZ if share > _FOLDED_SHARE and even else HIGH_PASS_HZ


def check_recording(recording: Recording) -> None:
    name = recording.name
    if not MIN_RATE * (1 - RATE_TOLERANCE) <= recording.rate <= MAX_RATE * (1 + RATE_TOLERANCE):
        raise RecordingError(
            f"{name} has a rate of {recording.rate:g} Hz, outside {MIN_RATE:g} to {MAX_RATE:g} Hz",
            "Check the unit of its time column, or resample it.",
        )
    if recording.duration < _MIN_SECONDS:
        raise RecordingError(f"{name} is empty or too short: {recording.duration:.2f} s", "Record about a minute.")
    if np.isfinite(recording.emg).mean() < 0.5:
        raise RecordingError(f"Most samples of {name} are missing", "Check the connection, and record it again.")
    if not np.ptp(GapFiller(recording.rate).mend(recording.emg), axis=0).any():
        raise RecordingError(f"Every channel of {name} is flat", "Check that the electrodes touch the skin.")
    for label in recording.labels:
        if label.end < 0 or label.onset >= recording.duration or label.end > recording.duration + 10:
            raise RecordingError(
                f"The label '{label.name}' from {label.onset:g} s to {label.end:g} s lies outside {name}, "
                f"which lasts {recording.duration:g} s",
                "Check that the labels belong to this recording and are in seconds from its start.",
            )


def check_examples(recordings: Sequence[Recording]) -> None:
    if not any(recording.labels or recording.targets for recording in recordings):
        raise RecordingError(
            f"{recordings[0].name} has no labels and no force or angle column, so there is nothing to learn",
            "Put the labels beside it, as NAME.events.tsv.",
        )


def check_covered(model: Model, takes: Sequence[Take]) -> None:
    """An abridged model must not silently forget what neither its excerpts nor the new takes show."""
    shown = {label.name for take in takes for label in take.labels} | {name for take in takes for name in take.targets}
    if model.abridged and (lacking := [name for name in model.names + model.targets if name not in shown]):
        raise ModelError(
            f"With {model.channels} channels, the model had no room to keep its examples of {', '.join(lacking)}",
            "Include those in the new recording, or train afresh on the first recording and the new one.",
        )
