"""Tell raw EMG, which swings about its resting level, from an envelope, which only rises from it."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from muscleinput.common.arrays import Floats

Kind = Literal["raw", "envelope"]

_CHANNELS = 16  # enough to judge by
_WINDOW_SECONDS = 0.2  # about one tap
_FEWEST_WINDOWS = 4
_WINDOWS_TO_TRUST_AN_OFFSET = 15  # over less, a steady hold of an envelope swings about one level too
_UNDERSHOOT = 0.2  # of the peak: a smoothing filter may take an envelope below zero, but not by that much
_ACTIVE_RATIO = 3.5  # of the largest swings to the smallest; rest alone stays under it
_CALM_PERCENTILE = 15  # of windows, by their swing, that stand for rest
_FLOOR_SHARE = 0.15  # of a channel's range: measured envelopes rest under 0.05 of it, and raw EMG near 0.5
_FEWEST_RISES = 1.5  # times the range: an amplifier that settles after a knock rises once at most
_PEDESTAL_SHARE = 0.6  # of the peak: a signal that never falls below it may be raw EMG on a drifting offset


def kind_of(emg: Floats, rate: float) -> Kind | None:
    """The kind of (samples, channels) where that is plain, or else None, as with an offset signal at rest."""
    windows = _windows(emg, rate)
    if windows is None:
        return None
    low, middle, high = np.percentile(windows, [1, 50, 99], axis=(0, 1))
    if np.mean(low < -_UNDERSHOOT * np.abs(high)) > 0.25:
        return "raw"
    level, swing = windows.mean(axis=1), _swing(windows)
    active = np.percentile(swing, 95, axis=0) > _ACTIVE_RATIO * np.percentile(swing, 10, axis=0)
    if active.mean() < 0.25:
        return None
    steady = level.std(axis=0) < 0.5 * swing.std(axis=0)
    two_sided = (middle - low > 0.5 * (high - middle)) & (high > middle)
    if np.mean((steady & two_sided)[active]) > 0.5 and len(windows) >= _WINDOWS_TO_TRUST_AN_OFFSET:
        return "raw"
    rises = np.diff(level, axis=0).clip(min=0).sum(axis=0) > _FEWEST_RISES * np.ptp(level, axis=0)
    enveloped = _rests_on_floor(windows) & rises & (low < _PEDESTAL_SHARE * high)
    return "envelope" if np.mean(enveloped[active]) > 0.5 else None


def plain_kind(emg: Floats, rate: float) -> Kind | None:
    """What a decoder finds when this recording is its stream; failing that, what the whole of it shows."""
    watch = KindWatch(rate)
    watch.push(emg)
    return watch.kind or kind_of(emg, rate)


def likelier_kind(signals: Sequence[Floats], rate: float) -> Kind | None:
    """The better guess for recordings with movement in them, whatever their offset. None if all are empty or flat."""
    votes = [_rests_on_floor(windows) for emg in signals if (windows := _windows(emg, rate)) is not None]
    if not votes:
        return None
    return "envelope" if np.concatenate(votes).mean() > 0.5 else "raw"


def _windows(emg: Floats, rate: float) -> Floats | None:
    """(windows, samples, channels that are not flat), or None if there are too few."""
    length = round(rate * _WINDOW_SECONDS)
    emg = emg[: len(emg) // length * length, :_CHANNELS]
    if len(emg) < _FEWEST_WINDOWS * length or not (alive := np.ptp(emg, axis=0) > 0).any():
        return None
    return emg[:, alive].reshape(-1, length, alive.sum())


def _swing(windows: Floats) -> Floats:
    return np.abs(np.diff(windows, axis=1)).mean(axis=1)


def _rests_on_floor(windows: Floats) -> Floats:
    """For each channel, whether its calmest windows lie at the bottom of its range."""
    swing = _swing(windows)
    calm = swing <= np.percentile(swing, _CALM_PERCENTILE, axis=0)
    rest = np.nanmedian(np.where(calm, windows.mean(axis=1), np.nan), axis=0)
    low, high = np.percentile(windows, [1, 99], axis=(0, 1))
    return rest - low < _FLOOR_SHARE * (high - low)


class KindWatch:
    """Finds the kind of a stream from its start, looking again each time that its length has doubled."""

    _LONGEST_SECONDS = 64

    def __init__(self, rate: float) -> None:
        self.kind: Kind | None = None
        self._rate = rate
        self._seen: list[Floats] = []
        self._count = 0
        self._due = round(rate)

    def push(self, samples: Floats) -> None:
        if not self._looking:
            self._seen.clear()
            return
        self._seen.append(samples[:, :_CHANNELS].astype(np.float32))
        self._count += len(samples)
        while self._count >= self._due and self._looking:
            self.kind = kind_of(np.concatenate(self._seen)[: self._due], self._rate)
            self._due *= 2

    @property
    def _looking(self) -> bool:
        return not self.kind and self._due <= self._LONGEST_SECONDS * round(self._rate)
