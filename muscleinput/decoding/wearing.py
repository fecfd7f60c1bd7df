"""Which move does a burst look like, given how the band sits today?

A new wearing shifts every move's pattern alike, and each a little by itself. Both shifts are estimated from the
bursts themselves, as Gaussian random effects. A wrong name for one burst would teach the wrong shift, so a beam of
guesses is kept: at how far the band has slipped, and at which move each burst was. Other movement can lead them all
astray, so guesses that have learnt nothing keep joining, and take over when they explain several bursts better.
"""

from collections import Counter, deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from muscleinput.arrays import Floats, Ints
from muscleinput.signal.electrodes import Dead
from muscleinput.signal.features import PatternLayout
from muscleinput.signal.turns import Turn, is_ring, possible_turns

_SLIPS = np.linspace(-1, 1, 9)  # in electrodes
_SLIP_COST = 3.0  # log odds against a slip of one electrode
_LEARNING, _BELIEF_MEMORY = 0.15, 0.95
# Prior variances, of log power where they name a gain or level, and otherwise as shares of the pattern's scatter.
_SHARED_GAIN, _SHARED_LEVEL, _SHARED_SCATTER = 0.1, 0.3, 0.06
_OWN_GAIN, _OWN_SCATTER, _OWN_SLIP = 0.1, 0.02, 0.01
_BURST_SCATTER = 0.7
_MEMORY_BURSTS = 10
_LEARN_BELOW = 5.0  # novelty above which a burst is taken for some other movement, and teaches nothing
_FRESH_HANDICAP, _HOPELESS, _UNLIKELY = 6.0, 15.0, 8.0  # log odds
_GUESSES, _HEEDED, _STORY_BURSTS = 48, 9, 16
_DEAD_VARIANCE = 10.0
_RECENT_BURSTS, _BURSTS_FOR_REFIT = 14, 9


@dataclass(frozen=True, eq=False)
class Patterns:
    means: Floats  # (moves, features)
    scatter: Floats  # (features, features), within one move
    typical_distance: float  # of a whole burst from its mean, when that burst was not fitted on


class _Guesses(NamedTuple):
    slip: Ints  # (guesses,): an index of _SLIPS
    belief: Floats  # (guesses,): log odds against the best
    story: Ints  # (guesses, bursts): the moves that it takes the latest bursts for
    counts: Floats  # (guesses, moves, 1)
    sums: Floats  # (guesses, moves, features), of bursts' offsets from the slipped means


class Wearing:
    def __init__(self, patterns: Patterns, channels: int) -> None:
        self._patterns = patterns
        self._layout = layout = PatternLayout(channels)
        self._turns = possible_turns(channels)
        self._turned = np.array([layout.reordered(patterns.means, turn.order(channels)) for turn in self._turns])
        slips = _SLIPS if is_ring(channels) else np.zeros(1)
        self._sideways = np.array(
            [layout.reordered(patterns.means, Turn(side).order(channels)) - patterns.means for side in (-1, 1)]
        )
        self._slipped = np.array([patterns.means + abs(slip) * self._sideways[int(slip > 0)] for slip in slips])
        counts = np.zeros((*self._slipped.shape[:2], 1))
        stories = np.full((len(slips), _STORY_BURSTS), -1)
        self._fresh = _Guesses(np.arange(len(slips)), -_SLIP_COST * np.abs(slips), stories, counts, 0 * self._slipped)
        self._guesses = self._fresh
        self._best_turns: deque[int] = deque(maxlen=_RECENT_BURSTS)
        self.turn: Turn | None = None  # another turn of the band, if the recent bursts agree on one
        self._dead: Dead | None = None
        self.leave_out(())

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
        point = pattern.dot(self._axes)
        distances = self._quadratic.dot(np.concatenate([point, point * point])) + self._constant
        log_odds = self._likely_belief - 0.5 * weight * distances
        odds = np.add.reduce(np.exp(log_odds - log_odds[log_odds.argmax()]).reshape(-1, len(self._patterns.means)))
        return odds / sum(odds.tolist()), distances.item(distances.argmin()) / self._patterns.typical_distance

    def learn(self, pattern: Floats) -> None:
        """Take in the mean pattern of a finished burst."""
        point = pattern @ self._axes
        unadapted = (self._turned_on_axes - point) ** 2 / (_BURST_SCATTER + self._own_variance + self._shared_variance)
        self._best_turns.append(int(unadapted.sum(axis=2).min(axis=1).argmin()))
        [(index, count)] = Counter(self._best_turns).most_common(1)
        self.turn = self._turns[index] if index and count >= _BURSTS_FOR_REFIT else None
        if self.odds(pattern, 1.0)[1] <= _LEARN_BELOW:
            misfit = ((self._means - point) ** 2 / self._variances + np.log(self._variances)).sum(axis=2)
            self._branch(pattern, -0.5 * misfit)
            self._estimate()

    def _branch(self, pattern: Floats, likelihood: Floats) -> None:
        """Let each guess take the burst for each move, and keep the best that differ in their latest bursts."""
        old = self._guesses
        beliefs = _BELIEF_MEMORY * old.belief[:, None] + _LEARNING * likelihood
        beliefs -= beliefs.max()
        kept: dict[tuple[int, ...], tuple[int, int]] = {}
        for flat in np.argsort(-beliefs, axis=None).tolist():
            parent, move = divmod(flat, beliefs.shape[1])
            if len(kept) == _GUESSES or beliefs[parent, move] < -_HOPELESS:
                break
            kept.setdefault((old.slip[parent], *old.story[parent, 1:].tolist(), move), (parent, move))
        parents, moves = np.array(list(kept.values())).T
        new = _Guesses._make(part[parents] for part in old)
        new.belief[:] = beliefs[parents, moves]
        new.story[:] = np.array(list(kept))[:, 1:]
        chosen = np.arange(len(moves)), moves
        keep = np.minimum(1, _MEMORY_BURSTS / (new.counts[chosen] + 1))
        new.counts[chosen] = keep * (new.counts[chosen] + 1)
        new.sums[chosen] = keep * (new.sums[chosen] + pattern - self._slipped[new.slip, moves])
        fresh = self._fresh._replace(belief=self._fresh.belief - _FRESH_HANDICAP)
        self._guesses = _Guesses._make(map(np.concatenate, zip(new, fresh, strict=True)))

    def _estimate(self) -> None:
        """The posterior of the next burst, as (guesses, moves, axes)."""
        guesses, own = self._guesses, self._own_variance
        counts, sums = guesses.counts, guesses.sums @ self._axes
        noise = counts * own + _BURST_SCATTER
        doubt = 1 / (1 / self._shared_variance + (counts / noise).sum(axis=1, keepdims=True))
        shared = doubt * (sums / noise).sum(axis=1, keepdims=True)
        unknown = _BURST_SCATTER / noise
        self._means = (self._slipped @ self._axes)[guesses.slip] + shared + own * (sums - counts * shared) / noise
        self._variances = _BURST_SCATTER + own * unknown + doubt * unknown**2
        likely = np.argsort(-guesses.belief)[: min(_HEEDED, np.sum(guesses.belief > -_UNLIKELY))]
        means, precision = self._means[likely], 1 / self._variances[likely].mean(axis=1, keepdims=True)
        # The squared distances to those means, multiplied out, so that a step needs one matrix product for all.
        terms = np.broadcast_arrays(-2 * precision * means, precision)
        self._quadratic = np.concatenate(terms, axis=2).reshape(-1, 2 * means.shape[2])
        self._constant = (precision * means * means).sum(axis=2).ravel()
        self._likely_belief = np.repeat(guesses.belief[likely], means.shape[1])
