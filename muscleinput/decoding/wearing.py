"""Which move does a burst look like, given how the band sits today?

A new wearing shifts every move's pattern alike, and each a little by itself. Both shifts are estimated from the
bursts themselves, as Gaussian random effects, once for each of a few guesses at how far the band has slipped.
Other movement can lead that estimate astray, so a challenger that has learnt nothing keeps starting afresh, and takes
over when it explains several bursts better.
"""

from collections import Counter, deque
from dataclasses import dataclass

import numpy as np

from muscleinput.arrays import Floats
from muscleinput.signal.electrodes import Dead
from muscleinput.signal.features import PatternLayout
from muscleinput.signal.turns import Turn, is_ring, possible_turns

_SLIPS = np.linspace(-1, 1, 9)  # in electrodes
_SLIP_COST = 3.0  # log odds against a slip of one electrode
_SLIP_LEARNING, _SLIP_MEMORY = 0.3, 0.95
# Prior variances, of log power where they name a gain or level, and otherwise as shares of the pattern's scatter.
_SHARED_GAIN, _SHARED_LEVEL, _SHARED_SCATTER = 0.1, 0.3, 0.03
_OWN_GAIN, _OWN_SCATTER, _OWN_SLIP = 0.05, 0.03, 0.01
_BURST_SCATTER = 0.7
_MEMORY_BURSTS = 20
_LEARN_BELOW = 5.0  # novelty above which a burst is taken for some other movement, and teaches nothing
_CHALLENGER_HANDICAP, _MOST_PER_BURST, _UNLIKELY = 4.0, 2.0, 8.0  # log odds
_CHALLENGE_BURSTS = 8
_DEAD_VARIANCE = 10.0
_RECENT_BURSTS, _BURSTS_FOR_REFIT = 12, 7


@dataclass(frozen=True, eq=False)
class Patterns:
    means: Floats  # (moves, features)
    scatter: Floats  # (features, features), within one move
    typical_distance: float  # of a whole burst from its mean, when that burst was not fitted on


class Wearing:
    def __init__(self, patterns: Patterns, channels: int) -> None:
        self._patterns = patterns
        self._layout = layout = PatternLayout(channels)
        self._turns = possible_turns(channels)
        self._turned = np.array([layout.reordered(patterns.means, turn.order(channels)) for turn in self._turns])
        slips = np.tile(_SLIPS if is_ring(channels) else np.zeros(1), 2)
        self._holder, self._challenger = slice(0, len(slips) // 2), slice(len(slips) // 2, None)
        self._sideways = np.array(
            [layout.reordered(patterns.means, Turn(side).order(channels)) - patterns.means for side in (-1, 1)]
        )
        self._slipped = np.array([patterns.means + abs(slip) * self._sideways[int(slip > 0)] for slip in slips])
        self._prior = -_SLIP_COST * np.abs(slips)
        self._belief = self._prior.copy()
        self._counts = np.zeros((*self._slipped.shape[:2], 1))
        self._sums = np.zeros_like(self._slipped)  # of bursts' offsets from the slipped means
        self._lead = -_CHALLENGER_HANDICAP  # log odds of the challenger against the holder
        self._best_turns: deque[int] = deque(maxlen=_RECENT_BURSTS)
        self._dead: Dead | None = None
        self.leave_out(())

    @property
    def turn(self) -> Turn | None:
        """Another turn of the band, if the recent bursts agree on one."""
        for index, count in Counter(self._best_turns).most_common(1):
            if index and count >= _BURSTS_FOR_REFIT:
                return self._turns[index]
        return None

    def leave_out(self, dead: Dead) -> None:
        """Choose axes along which the scatter is 1 and the shared shift is uncorrelated, blind to dead channels."""
        if dead == self._dead:
            return
        self._dead = dead
        gains, scatter = self._layout.gain_directions(), self._patterns.scatter
        by_gain, level = gains.T @ gains, gains.sum(axis=0)
        whiten = np.linalg.inv(np.linalg.cholesky(scatter + _DEAD_VARIANCE * np.diag(self._layout.involving(dead)))).T
        shared = _SHARED_GAIN * by_gain + _SHARED_LEVEL * np.outer(level, level) + _SHARED_SCATTER * scatter
        self._shared_variance, rotation = np.linalg.eigh(whiten.T @ shared @ whiten)
        self._axes = axes = whiten @ rotation
        self._own_variance = ((_OWN_GAIN * by_gain + _OWN_SCATTER * scatter) @ axes * axes).sum(axis=0)
        self._own_variance += _OWN_SLIP * ((self._sideways @ axes) ** 2).mean(axis=(0, 1))
        self._turned_on_axes = self._turned @ axes
        self._estimate()

    def odds(self, pattern: Floats, weight: float) -> tuple[Floats, float]:
        """Each move's probability, trusting the pattern by `weight`; and its novelty, about 1 for a usual burst."""
        offsets = self._likely_means - pattern @ self._axes
        distances = ((offsets * offsets) @ self._likely_precision)[:, :, 0]
        log_odds = self._likely_belief - 0.5 * weight * distances
        odds = np.add.reduce(np.exp(log_odds - log_odds.max()))
        return odds / odds.sum(), distances.min() / self._patterns.typical_distance

    def learn(self, pattern: Floats) -> None:
        """Take in the mean pattern of a finished burst."""
        point = pattern @ self._axes
        unadapted = (self._turned_on_axes - point) ** 2 / (_BURST_SCATTER + self._own_variance + self._shared_variance)
        self._best_turns.append(int(unadapted.sum(axis=2).min(axis=1).argmin()))
        if self.odds(pattern, 1.0)[1] > _LEARN_BELOW:
            return
        likelihood = -0.5 * ((self._means - point) ** 2 / self._variances + np.log(self._variances)).sum(axis=2)
        self._judge_challenger(_SLIP_LEARNING * likelihood.max(axis=1))
        self._belief = (
            self._prior + _SLIP_MEMORY * (self._belief - self._prior) + _SLIP_LEARNING * likelihood.max(axis=1)
        )
        chosen = np.arange(len(likelihood)), likelihood.argmax(axis=1)
        keep = np.minimum(1, _MEMORY_BURSTS / (self._counts[chosen] + 1))
        self._counts[chosen] = keep * (self._counts[chosen] + 1)
        self._sums[chosen] = keep * (self._sums[chosen] + pattern - self._slipped[chosen])
        self._renew_challenger()
        self._estimate()

    def _judge_challenger(self, likelihood: Floats) -> None:
        """`likelihood` is that of the newest burst under each guess."""
        holder, challenger = (
            np.logaddexp.reduce(self._belief[side] + likelihood[side]) - np.logaddexp.reduce(self._belief[side])
            for side in (self._holder, self._challenger)
        )
        self._lead += float(np.clip(challenger - holder, -_MOST_PER_BURST, _MOST_PER_BURST))

    def _renew_challenger(self) -> None:
        if self._lead > _CHALLENGER_HANDICAP / 2:
            for state in (self._belief, self._counts, self._sums):
                state[self._holder] = state[self._challenger]
        elif self._lead > -_CHALLENGER_HANDICAP and self._counts[-1].sum() < _CHALLENGE_BURSTS:
            return
        self._belief[self._challenger] = self._prior[self._challenger]
        self._counts[self._challenger] = self._sums[self._challenger] = 0
        self._lead = -_CHALLENGER_HANDICAP

    def _estimate(self) -> None:
        """The posterior of the next burst, as (slips, moves, axes)."""
        counts, sums, own = self._counts, self._sums @ self._axes, self._own_variance
        noise = counts * own + _BURST_SCATTER
        doubt = 1 / (1 / self._shared_variance + (counts / noise).sum(axis=1, keepdims=True))
        shared = doubt * (sums / noise).sum(axis=1, keepdims=True)
        unknown = _BURST_SCATTER / noise
        self._means = self._slipped @ self._axes + shared + own * (sums - counts * shared) / noise
        self._variances = _BURST_SCATTER + own * unknown + doubt * unknown**2
        belief = np.concatenate(
            [self._belief[side] - self._belief[side].max() for side in (self._holder, self._challenger)]
        )
        belief[self._challenger] += self._lead
        likely = belief > -_UNLIKELY
        self._likely_means, self._likely_belief = self._means[likely], belief[likely, None]
        self._likely_precision = 1 / self._variances[likely].mean(axis=1)[:, :, None]
