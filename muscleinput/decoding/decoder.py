"""The streaming decoder. It has no I/O and no clock but the count of samples."""

import numpy as np

from muscleinput.arrays import Floats
from muscleinput.decoding.events import Event, Frame
from muscleinput.decoding.model import Model
from muscleinput.errors import ModelError
from muscleinput.signal.features import Envelopes, PatternFeatures
from muscleinput.signal.frontend import FrontEnd, Smoother
from muscleinput.signal.gaps import GapFiller
from muscleinput.signal.kind import KindWatch

_PRESS, _RELEASE = 0.7, 0.3


class Decoder:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._count = 0
        self._pressed: str | None = None
        self._candidate: str | None = None
        self._kind = KindWatch(model.rate)
        self._restart()

    @property
    def time(self) -> float:
        return max(self._count - 1, 0) / self._model.rate

    def _restart(self) -> None:
        spec, classifier = self._model.signal, self._model.classifier
        self._gaps = GapFiller(spec.rate)
        self._front = FrontEnd(spec)
        self._envelopes = Envelopes(spec)
        if classifier:
            self._features = PatternFeatures(spec, classifier.floor)
            self._smooth = Smoother(classifier.smoothing, spec.step_seconds)

    def push(self, samples: Floats) -> list[Frame]:
        model, classifier = self._model, self._model.classifier
        samples = np.asarray(samples, dtype=float)
        if samples.ndim != 2 or samples.shape[1] != model.channels:
            raise ModelError(f"The model needs (samples, {model.channels} channels), not {samples.shape}")
        samples = self._gaps.mend(samples)
        self._kind.push(samples)
        model.check_kind(self._kind.kind)
        newest = self._count - self._front.waiting - 1
        self._count += len(samples)
        steps = self._front.push(samples)
        if not len(steps):
            return []
        envelopes = self._envelopes(steps)
        scores: Floats = np.zeros((len(steps), 0))
        forces = targets = scores
        if classifier:
            scores = self._smooth(classifier.probabilities(self._features(steps)))
            level = envelopes[:, 0].mean(axis=1, keepdims=True) - classifier.rest_level
            forces = np.clip(level / classifier.firm_levels, 0, 1)
        if model.regressor:
            targets = model.regressor.predict(envelopes)
        frames = []
        for score, force, target in zip(scores.tolist(), forces.tolist(), targets.tolist(), strict=True):
            newest += model.signal.hop
            time = newest / model.rate
            by_name, firmness = (dict(zip(model.names, row, strict=True)) for row in (score, force))
            events = self._detect(time, by_name, firmness)
            held = {name: value * (name == self._pressed) for name, value in firmness.items()}
            learnt = dict(zip(model.targets, target, strict=True))
            frames.append(Frame(time, by_name, max(held.values(), default=0.0), held, learnt, events))
        return frames

    def _detect(self, time: float, scores: dict[str, float], forces: dict[str, float]) -> tuple[Event, ...]:
        if name := self._pressed:
            if scores[name] >= _RELEASE:
                return ()
            self._pressed = None
            return (Event(time, name, False, 1 - scores[name], 0.0),)
        before, name = self._candidate, next((name for name in scores if scores[name] > _PRESS), None)
        self._candidate = name
        if name is None or name != before:
            return ()
        self._pressed, self._candidate = name, None
        return (Event(time, name, True, scores[name], forces[name]),)

    def skip(self, lost: int) -> list[Frame]:
        if lost <= 0.1 * self._model.rate:
            return self.push(np.full((lost, self._model.channels), np.nan))
        frames = self.interrupt()
        self._count += lost
        return frames

    def interrupt(self) -> list[Frame]:
        name, self._pressed = self._pressed, None
        self._restart()
        idle = dict.fromkeys(self._model.names, 0.0)
        return [Frame(self.time, idle, 0.0, idle, {}, (Event(self.time, name, False, 1.0, 0.0),))] if name else []
