"""Choose thresholds. Fingers compete for a burst, so every candidate is scored with all the thresholds together."""

from collections.abc import Callable, Mapping, Sequence
from itertools import groupby
from statistics import fmean

import numpy as np

from muscleinput.training.metrics import Score
from muscleinput.tuning.goal import Goal

Thresholds = dict[str, float]
Presets = Mapping[str, Thresholds]
Scoring = Callable[[Thresholds], Mapping[str, Score]]

GRID = (*(step / 20 for step in range(1, 20)), 0.97, 0.99)
_ROUNDS = 3
_FALSE_WEIGHT = {"careful": 0.75, "balanced": 0.5, "eager": 0.25}  # a missed press weighs the rest
_BLUR = 0.05  # a preset is judged by its neighbours too, which keeps it away from a cliff
_MISTAKES_PER_UNIT = 8.0  # what a preset must save for each unit that it strays from its default


def find_presets(scoring: Scoring, defaults: Presets) -> dict[str, Thresholds]:
    """The defaults, each moved only as far as the examples give good reason to."""
    found = {}
    for preset, default in defaults.items():
        chosen, weight = dict(default), _FALSE_WEIGHT[preset]
        for name in [name for name, score in scoring(chosen).items() if score.labels]:
            tried = [scoring(chosen | {name: level}).values() for level in GRID]
            mistakes = [sum(weight * x.false + (1 - weight) * x.missed for x in scores) for scores in tried]
            chosen[name] = _best_level(mistakes, default[name])
        found[preset] = chosen
    for name, level in found["balanced"].items():
        found["careful"][name] = max(found["careful"][name], level)
        found["eager"][name] = min(found["eager"][name], level)
    return found


def _best_level(mistakes: Sequence[float], default: float) -> float:
    """`mistakes` are those at each level of GRID. The default may lie between two of them, and can still stay."""
    levels = np.array([default, *GRID])
    blur = np.exp(-0.5 * ((levels[:, None] - GRID) / _BLUR) ** 2)
    costs = blur @ mistakes / blur.sum(axis=1) + _MISTAKES_PER_UNIT * abs(levels - default)
    return float(levels[costs.argmin()])


def find_goal(
    scoring: Scoring, defaults: Presets, start: Thresholds, goal: Goal, fixed: Mapping[str, float]
) -> Thresholds:
    """Of the thresholds that come nearest to the goal, those with the fewest mistakes."""

    def cost(thresholds: Thresholds) -> tuple[float, float, int]:
        scores = scoring(thresholds)
        mistakes = sum(score.false + score.missed for score in scores.values() if score.labels)
        return round(goal.unusable(scores), 9), round(goal.shortfall(scores), 9), mistakes

    strict = goal.precision is not None or goal.false_per_minute is not None
    leanings = defaults["careful" if goal.recall is None else "balanced" if strict else "eager"]
    # A name with no examples keeps its threshold, unless its false presses are what the goal is about.
    free = [
        name
        for name, score in scoring(start).items()
        if name not in fixed and (score.labels or goal.false_per_minute is not None)
    ]
    chosen = start | dict(fixed)

    def settle(names: Sequence[str]) -> Thresholds:
        costs = [cost(chosen | dict.fromkeys(names, level)) for level in GRID]
        leaning = fmean(leanings[name] for name in names)
        return chosen | dict.fromkeys(names, _inside_plateau([one == min(costs) for one in costs], leaning))

    if free:
        chosen = min(settle(free), chosen, key=cost)
    for _ in range(_ROUNDS):
        before = chosen
        for name in free:
            chosen = min(settle([name]), chosen, key=cost)
        if chosen == before:
            break
    return chosen


def _inside_plateau(best: Sequence[bool], leaning: float) -> float:
    """The level nearest to `leaning` in the middle half of the widest run of best levels. An edge is one tap's luck."""
    runs = [[GRID[place] for place in run] for good, run in groupby(range(len(GRID)), best.__getitem__) if good]
    widest = max(runs, key=lambda run: (len(run), -abs(run[len(run) // 2] - leaning)))
    edge = (len(widest) + 1) // 4
    return min(widest[edge : len(widest) - edge], key=lambda level: abs(level - leaning))
