"""How well a model does on recordings: its presses, their force, and its learnt targets."""

from collections.abc import Sequence

import numpy as np

from muscleinput.decoding.model import Model
from muscleinput.errors import RecordingError
from muscleinput.recording.file import RecordingFile
from muscleinput.training.metrics import Rule, Score, combined, score_presses
from muscleinput.tuning.measures import Data, errors, summary
from muscleinput.tuning.playback import Playback, play


def evaluate(
    model: Model, recordings: Sequence[RecordingFile], rule: Rule = "onset", preset: str | None = None
) -> Data:
    thresholds = model.thresholds_for(preset)
    played = [play(model, file, thresholds) for file in recordings]
    each = [
        score_presses(one.trial.labels, one.presses, model.names, one.trial.seconds, rule)
        for one in played
        if one.judges_presses
    ]
    scores = {name: combined(one[name] for one in each) for name in model.names if each}
    targets = _target_errors(model, played)
    if not scores and not targets:
        raise RecordingError(
            f"{recordings[0].path} has nothing that the model knows ({', '.join(model.names + model.targets)})",
            "Give a recording with those columns, or with those labels beside it as NAME.events.tsv.",
        )
    return {
        "rule": rule,
        **(summary(scores, thresholds) if scores else {"names": {}, "overall": None, "confusions": None}),
        "seconds": round(sum(one.trial.seconds for one in played if one.judges_presses or not scores), 3),
        "press_force": _force_errors(combined(scores.values())),
        "targets": targets,
        "warnings": [warning for one in played for warning in one.warnings],
    }


def _force_errors(score: Score) -> Data | None:
    return errors(*np.array(score.forces).T) if score.forces else None


def _target_errors(model: Model, played: Sequence[Playback]) -> dict[str, Data]:
    found = {}
    for name in dict.fromkeys(name for one in played for name in one.targets):
        truth, told = np.concatenate([one.targets[name] for one in played if name in one.targets], axis=1)
        learnt = name in model.targets
        found[name] = {"learnt": learnt, **errors(truth, told, same_units=learnt)}
    return found
