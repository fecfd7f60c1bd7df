"""Which move does a burst's pattern look like, given how the band sits today?

A band that is put on again is turned a little or a lot, and its contacts differ. Each turn is a hypothesis, weighed by
how well it explains the latest bursts. Under each, the rest of the change is a pair of Gaussian random effects: a shift
that all moves share, and a smaller one for each move. Nobody says which move a burst was, so expectation-maximisation
finds that with the shifts, afresh each time: an early mistake does not last.
"""

from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.decoding.perceptron import softmax
from muscleinput.signal.electrodes import Dead
from muscleinput.signal.features import PatternLayout
from muscleinput.signal.turns import Turn, is_ring, possible_turns

_PARTS_OF_AN_ELECTRODE = 3  # in which turns are tried; finer ones are left to the random effects
_SLIP_LOG_ODDS = 6.0  # against a slip, for each electrode of it
_TURN_LOG_ODDS = 10.0  # against any further turn: a careless one is as likely to be large as small
_FLIP_LOG_ODDS = 14.0  # a flip is rarer still
_UNLIKELY_LOG_ODDS = 12.0  # a turn this far behind the best could not change a name
_SURE_OF_TURN = 0.9  # probability, to within an electrode
_LIKELIHOOD_WEIGHT = 0.15  # features are far from Gaussian, so a burst tells less of the turn than it seems to
# The weight of the likelihood in each round. A start from 0 supposes that all moves were used alike, and so escapes a
# shift that makes one look like another. The other start suits a wearer who uses one finger alone.
_ANNEALING, _ANNEALING_FROM_EVEN = (0.3, 0.5, 1.0), (0.0, 0.2, 1.0)
_MEMORY_BURSTS = 30  # several of each move, and few enough to follow sweat, fatigue, or a band that is moved
_BURSTS_PER_ESTIMATE = 4  # once it has settled; an estimate costs as much as a second of decoding
# Prior variances of a new day's shifts: in log power for a channel's gain and for the level of all, and otherwise as
# shares of the calibration's scatter, or of a turn by one electrode.
_SHARED_GAIN, _SHARED_LEVEL, _SHARED_SCATTER = 0.1, 0.3, 0.06
_OWN_GAIN, _OWN_SCATTER, _OWN_SLIP = 0.1, 0.02, 0.01
_BURST_SCATTER = 0.7  # share of the scatter that is left in a burst's mean
_DEAD_VARIANCE = 10.0  # in log power: enough to drown whatever a dead channel's features say
# Degrees of freedom of a burst's likelihood, and the steps after which it has them all. Steps overlap, and features
# move together, so these are far fewer than the features.
_FREEDOM, _FREEDOM_STEPS = 20.0, 20
_DISTANCE_PER_FEATURE = 0.3  # added to the calibration's typical distance, which one sitting understates
_BURSTS_TO_TURN_BACK = 2  # in a row; one could be chance
_MOST_MISFIT_LEARNT = 5.0  # no turn brings such a burst near a move


@dataclass(frozen=True, eq=False)
class Patterns:
    ages: Floats  # (ages,): steps since a burst began, rising
    means: Floats  # (ages, moves, features): of each move's bursts, from their start up to that age
    scatter: Floats  # (features, features), within one move
    typical_distance: float  # squared Mahalanobis, of a burst from its move, when it was not fitted on

    def age_index(self, age: float) -> int:
        return min(int(self.ages.searchsorted(age)), len(self.ages) - 1)


class _Shifts(NamedTuple):
    """Under each hypothesis."""

    means: Floats  # (hypotheses, moves, axes)
    precision: Floats  # (hypotheses, 1, axes): of the next burst
    cost: Floats  # (hypotheses,): -2 log likelihood of the bursts, up to a constant


class Adaptation:
    def __init__(self, patterns: Patterns, channels: int) -> None:
        self._patterns = patterns
        self._layout = PatternLayout(channels)
        self._turns = possible_turns(channels)
        self._back = np.array([self._layout.order(turn.inverse_order(channels)) for turn in self._turns])
        mixes, prior = _hypotheses(self._turns, channels)
        slips = prior > -_TURN_LOG_ODDS
        self._mixes, self._prior = np.vstack([mixes, mixes[slips]]), np.append(prior, prior[slips])
        schedules = np.repeat([_ANNEALING, _ANNEALING_FROM_EVEN], [len(prior), slips.sum()], axis=0)
        self._annealing = schedules.T[:, :, None, None]
        self._usual_distance = patterns.typical_distance + _DISTANCE_PER_FEATURE * len(patterns.scatter)
        self._bursts: deque[Floats] = deque(maxlen=_MEMORY_BURSTS)
        self._learnt = self._unturned = 0
        self.turn = Turn()  # the likeliest, in whole electrodes
        self.sure = True  # of that turn
        self._dead: Dead | None = None
        self.leave_out(())

    def leave_out(self, dead: Dead) -> None:
        """Choose axes along which the scatter is 1 and the shared shift is uncorrelated, blind to dead channels."""
        if dead == self._dead:
            return
        self._dead = dead
        layout, scatter = self._layout, self._patterns.scatter
        gains = layout.gain_directions()
        by_gain, level = gains.T @ gains, gains.sum(axis=0)
        unheard = layout.involving(self.turn.order(layout.channels)[list(dead)])
        whiten = np.linalg.inv(np.linalg.cholesky(scatter + _DEAD_VARIANCE * np.diag(unheard))).T
        shared = _SHARED_GAIN * by_gain + _SHARED_LEVEL * np.outer(level, level) + _SHARED_SCATTER * scatter
        self._shared_variance, rotation = np.linalg.eigh(whiten.T @ shared @ whiten)
        self._axes = axes = whiten @ rotation
        self._means = self._patterns.means @ axes
        whole = self._patterns.means[-1]
        slipped = np.array([whole[:, layout.order(Turn(side).order(layout.channels))] - whole for side in (-1, 1)])
        self._own_variance = ((_OWN_GAIN * by_gain + _OWN_SCATTER * scatter) @ axes * axes).sum(axis=0)
        self._own_variance += _OWN_SLIP * ((slipped @ axes) ** 2).mean(axis=(0, 1))
        self._first_variance = _BURST_SCATTER + self._own_variance + self._shared_variance
        self._estimate()

    def judge(self, pattern: Floats, age: float, steps: float) -> tuple[Floats, float]:
        """Each move's log likelihood for a mean over that many `steps`; and the misfit, about 1 for a usual burst."""
        points = self._likely_mixes @ (pattern[self._back] @ self._axes)
        offsets = points[:, None] - self._likely_shifts - self._means[self._patterns.age_index(age)]
        distances = ((offsets * offsets) @ self._likely_precision)[:, :, 0]
        freedom = _FREEDOM * min(1.0, steps / _FREEDOM_STEPS) ** 0.5
        joint = self._likely_belief - freedom / 2 * np.log(distances + 1e-9)
        return np.logaddexp.reduce(joint), distances.item(joint.argmax()) / self._usual_distance

    def learn(self, pattern: Floats, age: float) -> None:
        """Take in the mean pattern of a burst."""
        index = self._patterns.age_index(age)
        offsets = (pattern[self._back] @ self._axes)[:, None] - self._means[index]
        misfits = (offsets**2 / self._first_variance).sum(axis=2).min(axis=1) / self._usual_distance  # by turn
        self._notice_no_turn(misfits[0] < self.judge(pattern, age, age)[1])
        if misfits.min() < _MOST_MISFIT_LEARNT:
            means = self._patterns.means
            self._bursts.append(pattern + (means[-1] - means[index]).mean(axis=0))  # as if it had run its course
            self._learnt += 1
            if self._learnt < _MEMORY_BURSTS / 2 or self._learnt % _BURSTS_PER_ESTIMATE == 0:
                self._estimate()

    def _notice_no_turn(self, fits_better: bool) -> None:
        """Other movement can pass for a turned band. Bursts that suit the plain calibration clear the memory."""
        turned = not self.turn.is_near(Turn(), self._layout.channels)
        self._unturned = self._unturned + 1 if turned and fits_better else 0
        if self._unturned == _BURSTS_TO_TURN_BACK:
            self._bursts.clear()
            self._learnt = 0

    def _estimate(self) -> None:
        bursts = np.reshape(self._bursts, (-1, len(self._axes)))
        turned = bursts[:, self._back].swapaxes(0, 1) @ self._axes
        points = np.tensordot(self._mixes, turned, 1)  # (hypotheses, bursts, axes)
        shifts = _Shifts(np.zeros((1, 1, 1)), 1 / self._first_variance[None, None], np.zeros(1))
        for weight in self._annealing:
            centres = self._means[-1] + shifts.means
            scaled = shifts.precision * centres
            likelihood = points @ scaled.swapaxes(1, 2) - (scaled * centres).sum(axis=2)[:, None] / 2
            shifts = self._shifts_given(points, softmax(weight * likelihood))
        belief = self._prior - _LIKELIHOOD_WEIGHT / 2 * shifts.cost
        belief -= belief.max()
        likely = belief > -_UNLIKELY_LOG_ODDS
        self._likely_belief, self._likely_mixes = belief[likely, None], self._mixes[likely]
        self._likely_shifts, self._likely_precision = shifts.means[likely], shifts.precision[likely].swapaxes(1, 2)
        turns = [self._turns[index] for index in self._mixes.argmax(axis=1)]
        self.turn = turns[belief.argmax()]
        near = [turn.is_near(self.turn, self._layout.channels) for turn in turns]
        self.sure = bool(softmax(belief)[near].sum() > _SURE_OF_TURN)

    def _shifts_given(self, points: Floats, shares: Floats) -> _Shifts:
        """The random effects' posterior, if each burst is each move by `shares` of (hypotheses, bursts, moves)."""
        means, own = self._means[-1], self._own_variance
        counts = shares.sum(axis=1)[:, :, None]
        sums = shares.swapaxes(1, 2) @ points - counts * means  # of the offsets from each move's mean
        noise = counts * own + _BURST_SCATTER
        shared_variance = 1 / (1 / self._shared_variance + (counts / noise).sum(axis=1, keepdims=True))
        pull = (sums / noise).sum(axis=1, keepdims=True)
        shared = shared_variance * pull
        unknown = _BURST_SCATTER / noise  # the share of a move's own shift that its bursts have not shown
        variance = _BURST_SCATTER + (unknown * (own + shared_variance * unknown)).mean(axis=1, keepdims=True)
        explained = (2 * sums + counts * means) * means + own * sums**2 / noise
        cost = (np.einsum("hba,hba->h", points, points) - explained.sum(axis=(1, 2))) / _BURST_SCATTER
        cost += np.log(noise).sum(axis=(1, 2)) - (shared * pull + np.log(shared_variance)).sum(axis=(1, 2))
        return _Shifts(shared + own * (sums - counts * shared) / noise, 1 / variance, cost)


def _hypotheses(turns: list[Turn], channels: int) -> tuple[Floats, Floats]:
    """Each as a mix of whole turns, (hypotheses, turns), by sinc interpolation around the ring; and its log prior."""
    if not is_ring(channels):
        return np.ones((1, 1)), np.zeros(1)
    shifts, flips = np.array(turns).T
    parts = np.arange(_PARTS_OF_AN_ELECTRODE) / _PARTS_OF_AN_ELECTRODE - 0.5 + 0.5 / _PARTS_OF_AN_ELECTRODE
    places, flipped = (shifts[:, None] + parts).ravel(), np.repeat(flips, len(parts))
    apart = (places[:, None] - shifts + channels / 2) % channels - channels / 2
    mixes = np.sinc(apart) * np.sinc(apart / 2) * (abs(apart) < 2) * (flipped[:, None] == flips)
    prior = -np.where(flipped, _FLIP_LOG_ODDS, np.minimum(_SLIP_LOG_ODDS * abs(places), _TURN_LOG_ODDS))
    return mixes / mixes.sum(axis=1, keepdims=True), prior
