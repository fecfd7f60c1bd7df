"""Which move is this burst? Each name gets the probability that pressing it now would be right."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.decoding.adaptation import Adaptation
from muscleinput.decoding.bursts import Burst, Pace
from muscleinput.decoding.classifier import Classifier
from muscleinput.decoding.perceptron import softmax
from muscleinput.decoding.votes import Votes

LEAST_SCORE = 1e-9  # a score is 0 only when its name must come up
_EARLY_LOG_ODDS = 2.6  # against a press at a tap's very start, where moves still look alike
_EARLY_GROWTH = 0.5  # exponent on slowness: whoever makes slow moves would sooner wait than be wrong
_EARLY_DURATIONS = 1.25  # of that move, by which this has faded to nothing
# An overlapped burst's pattern holds the last move's too. The onset detector has learnt to see through that.
_OVERLAPPED_PATTERN_WEIGHT, _OVERLAPPED_ONSET_WEIGHT = 0.3, 1.5
_FOREIGN_MISFIT = 2.0  # at which a burst is as likely to be some other movement
_FOREIGN_SLOPE = 10.0  # log odds for each unit of log misfit
_CONTEXT_SHARE = 0.8  # of the log misfit that comes from the burst just before: other movement goes on for a while
_CONTEXT_STEPS = 100  # time constant of that share
_RECENT_BURSTS, _FOREIGN_BURSTS = 12, 10  # this many of those must be foreign before the wearer is told


class Verdict(NamedTuple):
    move: int  # the likeliest
    log_misfit: float
    scores: Floats  # (names,)


class Namer:
    def __init__(self, classifier: Classifier, pace: Pace, patterns: Adaptation | Votes) -> None:
        self.patterns = patterns
        self._classifier = classifier
        self._courses = classifier.courses if isinstance(patterns, Adaptation) else None
        self._pace = pace
        self._early_odds = _EARLY_LOG_ODDS * pace.slowness**_EARLY_GROWTH
        self._early_steps = np.minimum(_EARLY_DURATIONS * pace.durations, pace.longest_heard)
        self._last = (0.0, -math.inf)  # the last burst's log misfit, and the step at which it ended
        self._foreign: deque[bool] = deque(maxlen=_RECENT_BURSTS)

    @property
    def misfits(self) -> bool:
        """Whether lone bursts, as long as a move, keep looking like none of the moves."""
        return sum(self._foreign) >= _FOREIGN_BURSTS

    def judge(self, burst: Burst, now: int, *, after: Verdict | None = None, final: bool = False) -> Verdict:
        """`after` is the burst that it interrupts. A `final` verdict is on a burst that is over."""
        support = max(burst.support, burst.onsets.sum()) if burst.overlapped else burst.support
        posterior, misfit = self._posterior(burst, support)
        move = int(posterior.argmax())
        log_misfit = math.log(misfit + 1e-9)
        if not burst.blends:
            before, ended = (after.log_misfit, now) if after else self._last
            share = _CONTEXT_SHARE * math.exp(-max(0.0, now - burst.age - ended) / _CONTEXT_STEPS)
            log_misfit += share * (before - log_misfit)
        if support < self._pace.support and not final:
            return Verdict(move, log_misfit, np.full(len(self._classifier.names), LEAST_SCORE))
        familiar = 0.5 - 0.5 * math.tanh(_FOREIGN_SLOPE / 2 * (log_misfit - math.log(_FOREIGN_MISFIT)))
        early = 0.0 if final else self._early_odds * max(0.0, 1 - burst.age / self._early_steps[move]) ** 2
        shares = np.minimum(posterior @ self._classifier.members, 1)
        scores = familiar * shares / (shares + (1 - shares) * math.exp(early))
        return Verdict(move, log_misfit, np.maximum(scores, LEAST_SCORE))

    def _posterior(self, burst: Burst, support: float) -> tuple[Floats, float]:
        heard = min(support, 2 * self._pace.blend_memory) if burst.blends else support
        likelihood, misfit = self.patterns.judge(burst.pattern, burst.age, max(heard, 1.0))
        if burst.overlapped:
            likelihood *= _OVERLAPPED_PATTERN_WEIGHT
            likelihood[: len(burst.onsets)] += _OVERLAPPED_ONSET_WEIGHT * burst.onset_log_odds
        elif self._courses and support >= self._pace.support / 2:  # a twitch is never scored
            likelihood += self._courses.log_likelihood(burst.powers)
        return softmax(likelihood), misfit

    def learn(self, burst: Burst, verdict: Verdict) -> None:
        """Adapt to a burst that was heard by itself."""
        if burst.blends or burst.age < self._pace.hold:
            self._foreign.append(verdict.log_misfit > math.log(_FOREIGN_MISFIT))
        self.patterns.learn(burst.pattern, burst.age)

    def remember(self, verdict: Verdict, now: int) -> None:
        """A burst has ended."""
        self._last = (verdict.log_misfit, now)
