"""How well each electrode reads, in plain words."""

from collections import deque
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from muscleinput.common.arrays import Floats
from muscleinput.signal.filters import MAINS_HZ

Flags = NDArray[np.bool_]  # one for each channel

GOOD = "good"
ADVICE = {
    "dead": "Wipe the electrode and press it onto bare skin; if it has a lead, check that.",
    "loose": "Tighten the band or slide it up the forearm, and dampen dry skin.",
    "clipped": "Press less hard, lower the amplifier's gain, or seat the band again.",
    "hum": "Unplug the laptop's charger, move away from power cables, and dampen dry skin.",
}
_SYMPTOMS = {"dead": "no signal", "loose": "poor contact", "clipped": "too strong a signal", "hum": "mains noise"}

_WINDOWS = 5  # seconds that a verdict looks back on
_TO_RAISE, _TO_KEEP = 4, 2  # faulty seconds among those. A hard tap or a knock is over sooner.
_DEAD_AFTER = 2  # seconds
_ENVELOPE_DEAD_AFTER = 300  # seconds; an envelope lies flat on its floor for as long as its muscle rests
_CLIPPED_SHARE = 0.15
_FEWEST_LEVELS = 16  # with fewer, a quiet signal sits at its extremes merely because it is coarse
_DRIFT_HZ = 8.0
_LOOSE_RATIO = 100.0  # drift and hum against all that the typical channel carries, in power
_HUM_RATIO = 100.0  # hum against the rest of its channel, in power. The notches cope with less.
_LARGEST = 1e30


class QualityWatch:
    """`verdicts` has "good", "dead", "loose", "clipped" or "hum" for each channel, renewed with each second pushed."""

    def __init__(self, channels: int, rate: float, full_scale: float | None = None) -> None:
        self.verdicts: tuple[str, ...] = (GOOD,) * channels
        self._full_scale = full_scale
        self._window = np.empty((max(round(rate), 8), channels))
        self._filled = self._seconds = 0
        self._flat_for = np.zeros(channels, int)
        self._signed = False
        self._recent: deque[Flags] = deque(maxlen=_WINDOWS)
        self._raised = np.zeros((3, channels), bool)
        self._taper = np.hanning(len(self._window))[:, None]
        frequency = np.fft.rfftfreq(len(self._window), 1 / rate)
        self._hum_bins = np.abs(frequency[:, None] - MAINS_HZ).min(axis=1) < 2.5
        self._drift_bins = frequency < _DRIFT_HZ

    def push(self, samples: Floats) -> None:
        """Take (samples, channels)."""
        while len(samples):
            part = samples[: len(self._window) - self._filled]
            self._window[self._filled : self._filled + len(part)] = part
            self._filled += len(part)
            samples = samples[len(part) :]
            if self._filled == len(self._window):
                self._filled = 0
                self._judge(_finite(self._window))

    def _judge(self, window: Floats) -> None:
        self._seconds += 1
        low, high = window.min(axis=0), window.max(axis=0)
        self._signed |= bool((low < 0).any())
        flat = low == high
        self._flat_for = np.where(flat, self._flat_for + 1, 0)
        on_floor = (not self._signed) & (high > 0) & (high <= 2 * low[high > 0].min(initial=np.inf))
        dead = self._flat_for >= np.where(on_floor, _ENVELOPE_DEAD_AFTER, min(self._seconds, _DEAD_AFTER))

        loose, hum = self._interference(window, low, flat)
        self._recent.append(np.array([self._clipped(window, high), loose, hum]) & ~flat)
        self._raised = np.sum(self._recent, axis=0) >= np.where(self._raised, _TO_KEEP, _TO_RAISE)
        self.verdicts = tuple(np.select([dead, *self._raised], ["dead", "clipped", "loose", "hum"], GOOD).tolist())

    def _clipped(self, window: Floats, high: Floats) -> Flags:
        if self._full_scale:
            return (np.abs(window) >= 0.99 * self._full_scale).mean(axis=0) > _CLIPPED_SHARE
        clipped = (window == high).mean(axis=0) > _CLIPPED_SHARE / 2  # the upper rail only: envelopes rest on the lower
        for channel in np.flatnonzero(clipped):
            clipped[channel] = len(np.unique(window[:, channel])) >= _FEWEST_LEVELS
        return clipped

    def _interference(self, window: Floats, low: Floats, flat: Flags) -> tuple[Flags, Flags]:
        """Which channels are loose, and which hum."""
        mean = window.mean(axis=0)
        power = np.abs(np.fft.rfft((window - mean) * self._taper, axis=0)) ** 2
        total, hum, drift = power.sum(axis=0), power[self._hum_bins].sum(axis=0), power[self._drift_bins].sum(axis=0)
        loose = np.zeros(len(flat), bool)
        could_be_envelope = not self._signed and (low < 0.5 * mean).any()  # whose activity is all slow, like drift
        if (~flat).sum() >= 3 and not could_be_envelope:
            loose = (drift + hum > _LOOSE_RATIO * np.median(total[~flat])) & (drift + hum > 0.7 * total)
        return loose, hum > _HUM_RATIO * (total - hum - drift)


def _finite(window: Floats) -> Floats:
    """Values that are no numbers give way to their channel's mean, so a channel with nothing else is flat."""
    usable = np.abs(window) < _LARGEST
    if usable.all():
        return window
    mean = np.where(usable, window, 0).sum(axis=0) / np.maximum(usable.sum(axis=0), 1)
    return np.where(usable, window, mean)


def describe_faults(verdicts: Sequence[str]) -> list[str]:
    """One line for each kind of fault: the channels, counted from 1, and what to do."""
    lines = []
    for verdict, advice in ADVICE.items():
        if numbers := [str(number) for number, found in enumerate(verdicts, 1) if found == verdict]:
            channels = f"Channels {', '.join(numbers)} have" if len(numbers) > 1 else f"Channel {numbers[0]} has"
            lines.append(f"{channels} {_SYMPTOMS[verdict]} ({verdict}). {advice}")
    return lines
