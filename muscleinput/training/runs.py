"""Find the taps that answered a cued run. A wearer plays one at their own pace, so no single lag fits it.

Bursts this close overlap, and a weak finger hides in a strong one's tail. But their powers add, so a run is fitted
as a sum of templates, each the mean of that finger's isolated taps, with an onset and a gain for each tap.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from muscleinput.common.arrays import Floats, Ints
from muscleinput.recording.types import Label

Run = tuple[Label, ...]

LONGEST_BEAT = 0.45  # seconds from one tap of a run to the next; slower taps have rest between them
LIFT_SECONDS = 0.07  # before the next tap, in which a finger counts as up, so that a run is not taken for a chord

_FEWEST_TAPS = 3  # two instants are always evenly spaced
_EVEN_SECONDS = 0.003  # cues are evenly spaced but for the rounding of a table; no hand is
_BEFORE, _AFTER = 1.0, 2.0  # seconds around its cues that belong to a run: the count-in, and time for a slow hand
_SHORTEST_BEAT = 0.15  # seconds: as fast as a finger repeats
_STRAY_SECONDS = 0.06  # by which a tap may be off an even beat
_TEMPLATE_SECONDS = 0.5  # a tap and its tail; a longer label is a hold
_LEAD_SECONDS = 0.04  # of a template before its label, in which the burst may already rise
_MOST_CHANNELS = 16  # enough to tell fingers apart, and it bounds the search's memory
_REST_PERCENTILE = 30  # of a channel's steps: a calibration is over half rest
_FAINT_SHARE = 0.01  # of the weakest finger's power: in a very clean signal, ripples under it would pass for taps
_GAIN_UPDATES = 6  # after which the cost has all but settled
_EVIDENCE = 0.1  # in cost, nat seconds a channel: nearly every real tap explains more, and a twitch at rest less


def find_runs(labels: Iterable[Label]) -> list[Run]:
    """Each series of labels that follow one another quickly."""
    groups: list[list[Label]] = []
    for label in sorted(labels):
        if groups and label.onset - groups[-1][-1].onset <= LONGEST_BEAT:
            groups[-1].append(label)
        else:
            groups.append([label])
    return [tuple(group) for group in groups if group[0].onset < group[-1].onset]


def cued_runs(labels: Iterable[Label]) -> list[Run]:
    """Those that only count a run off: instants on an even beat. Labels of real taps have a length, or stray."""
    return [
        run
        for run in find_runs(label for label in labels if not label.duration)
        if len(run) >= _FEWEST_TAPS and np.ptp(np.diff([label.onset for label in run])) <= _EVEN_SECONDS
    ]


def outside_cued_runs(labels: Sequence[Label]) -> list[Label]:
    counted = {label for run in cued_runs(labels) for label in run}
    return [label for label in labels if label not in counted]


def stretch_of(run: Run, labels: Sequence[Label]) -> tuple[float, float]:
    """The times between which a cued run may have been answered. It stops short of any other of the `labels`."""
    first, last = run[0].onset, run[-1].onset
    others = [label for label in labels if label not in run]
    return (
        max([first - _BEFORE, 0.0, *(label.end for label in others if label.onset < first)]),
        min([last + _AFTER, *(label.onset for label in others if label.onset >= first)]),
    )


class RunAligner:
    def __init__(self, power: Floats, step_seconds: float, isolated: Sequence[Label]) -> None:
        """`power` is (steps, channels), and above zero. The `isolated` labels have been aligned."""
        self._step = step_seconds
        self._power = power[:, :: math.ceil(power.shape[1] / _MOST_CHANNELS)]
        self._rest = np.percentile(self._power, _REST_PERCENTILE, axis=0)
        self._lead, length = self._steps(_LEAD_SECONDS), self._steps(_TEMPLATE_SECONDS)
        bursts, durations = defaultdict(list), defaultdict(list)
        onsets = Counter(label.onset for label in isolated)
        for label in isolated:
            start = self._steps(label.onset) - self._lead
            if label.duration < _TEMPLATE_SECONDS and onsets[label.onset] == 1 and 0 <= start <= len(power) - length:
                bursts[label.name].append(self._power[start : start + length])
                durations[label.name].append(label.duration)
        # The mean of amplitudes, so that the hardest tap does not set the shape alone.
        self._templates = {
            name: np.maximum(np.sqrt(own).mean(axis=0) ** 2 - self._rest, 0) for name, own in bursts.items()
        }
        self._durations = {name: float(np.median(own)) for name, own in durations.items()}
        faint = _FAINT_SHARE * min((own.mean(axis=1).max() for own in self._templates.values()), default=0.0)
        self._power, self._rest = self._power + faint, self._rest + faint

    def align(self, run: Run, earliest: float, latest: float) -> Run | None:
        """The run on its bursts between those times, or None unless they are plainly just those taps."""
        first, names = self._steps(earliest), [label.name for label in run]
        power = self._power[first : self._steps(latest)]
        if not self._templates.keys() >= set(names):
            return None
        starts = self._search(power, names)
        if starts is None or not self._is_plain(power, names, starts):
            return None
        onsets = (first + starts + self._lead) * self._step
        room = np.pad(np.diff(onsets), (0, 1), "median") - LIFT_SECONDS
        return tuple(
            replace(label, onset=float(onset), duration=min(self._durations[label.name], float(longest)))
            for label, onset, longest in zip(run, onsets, room, strict=True)
        )

    def _search(self, power: Floats, names: Sequence[str]) -> Ints | None:
        """Each tap's first step: the best even beat, and then the tap's own place near it."""
        shortest, stray, taps = self._steps(_SHORTEST_BEAT), self._steps(_STRAY_SECONDS), np.arange(len(names))
        best = []
        for beat in range(shortest, self._steps(LONGEST_BEAT) + 1):
            even = np.arange(0, len(power) - beat * len(names), stray)[:, None] + beat * taps
            if len(even):
                best.append(even[self._costs(power, names, even).argmin()])
        if not best:
            return None
        starts = best[self._costs(power, names, np.array(best)).argmin()]
        for tap in taps:
            moved = starts + np.arange(-stray, stray + 1)[:, None] * (taps == tap)
            moved = moved[(np.diff(moved) >= shortest).all(axis=1) & (moved[:, 0] >= 0)]
            starts = moved[self._costs(power, names, moved).argmin()]
        return starts

    def _is_plain(self, power: Floats, names: Sequence[str], starts: Ints) -> bool:
        """Whether there is evidence for each tap, and none for one more, or for another finger in its place."""
        absent, own = len(power), np.eye(len(starts), dtype=bool)
        cost = self._costs(power, names, starts[None])[0]
        needs = self._costs(power, names, np.where(own, absent, starts)) - cost
        free = [at for at in range(0, absent, 2) if np.abs(starts - at).min() >= self._steps(_SHORTEST_BEAT)]
        more = np.array([[*starts, at] for at in [*free, absent]])
        extra = cost - min(self._costs(power, [*names, other], more).min() for other in self._templates)
        swaps = [
            cost - min(self._costs(power, np.where(tap, other, names), starts[None])[0] for other in self._templates)
            for tap in own
        ]
        return bool(needs.min() > _EVIDENCE > max(extra, *swaps))

    def _costs(self, power: Floats, names: Iterable[str], starts: Ints) -> Floats:
        """For (trials, taps) of first steps, the Itakura-Saito divergence per channel at the best gains.

        That is the negative log likelihood of noise with the fitted power. A tap that starts past the end is absent.
        """
        steps, channels = power.shape
        padded = np.pad(np.array([self._templates[name] for name in names]), ((0, 0), (0, 1), (0, 0)))
        ages = np.arange(steps) - starts[:, :, None]
        ages[(ages < 0) | (ages >= padded.shape[1])] = -1
        parts = padded[np.arange(len(padded))[:, None], ages].reshape(*starts.shape, -1)
        rest, observed = np.tile(self._rest, steps), power.ravel()
        gains = np.ones(starts.shape)
        for _ in range(_GAIN_UPDATES):
            fitted = rest + np.einsum("tk,tkv->tv", gains, parts)
            over, under = (np.einsum("tkv,tv->tk", parts, weights) for weights in (observed / fitted**2, 1 / fitted))
            gains *= over / np.where(under > 0, under, 1)
        ratio = observed / (rest + np.einsum("tk,tkv->tv", gains, parts))
        return (ratio - np.log(ratio) - 1).sum(axis=1) * self._step / channels

    def _steps(self, seconds: float) -> int:
        return round(seconds / self._step)
