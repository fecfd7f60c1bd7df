"""Tell raw EMG from a signal that is already an envelope."""

from typing import Literal

import numpy as np

from muscleinput.arrays import Floats

Kind = Literal["raw", "envelope"]

_WINDOW_SECONDS = 0.2
_WINDOWS_TO_TRUST_AN_OFFSET = 15
_CHANNELS = 16  # enough to judge by


def kind_of(emg: Floats, rate: float) -> Kind | None:
    """The kind of (samples, channels), or None while the samples cannot tell, as with an offset signal at rest."""
    window = round(rate * _WINDOW_SECONDS)
    emg = emg[: len(emg) // window * window, :_CHANNELS]
    if len(emg) < 4 * window or not (alive := np.ptp(emg, axis=0) > 0).any():
        return None
    emg = emg[:, alive]
    low, high = np.percentile(emg, [1, 99], axis=0)
    if np.mean(low < -0.2 * np.abs(high)) > 0.25:  # a smoothing filter may undershoot zero, but not by that much
        return "raw"
    # Raw EMG on a positive offset swings about a level that stays put; an envelope's level rises with its swings.
    windows = emg.reshape(-1, window, emg.shape[1])
    level, swing = windows.mean(axis=1), np.abs(np.diff(windows, axis=1)).mean(axis=1)
    active = np.percentile(swing, 95, axis=0) > 3.5 * np.percentile(swing, 10, axis=0)
    if active.mean() < 0.25:
        return None
    level, swing = (part[:, active] - part[:, active].mean(axis=0) for part in (level, swing))
    together = (level * swing).mean(axis=0) / (level.std(axis=0) * swing.std(axis=0) + 1e-300)
    reaches_down = low[active] < 0.6 * high[active]
    steady = level.std(axis=0) < 0.5 * swing.std(axis=0)
    middle = np.median(emg, axis=0)
    two_sided = (middle - low > 0.5 * (high - middle))[active] & (high > middle)[active]
    if np.mean(steady & two_sided) > 0.5 and len(windows) >= _WINDOWS_TO_TRUST_AN_OFFSET:
        return "raw"
    return "envelope" if np.mean((together > 0.5) & reaches_down & ~steady) >= 0.5 else None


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
        if self.kind or self._due > self._LONGEST_SECONDS * self._rate:
            self._seen.clear()
            return
        self._seen.append(samples[:, :_CHANNELS].astype(np.float32))
        self._count += len(samples)
        while self._count >= self._due and not self.kind:
            self.kind = kind_of(np.concatenate(self._seen)[: self._due], self._rate)
            self._due *= 2
