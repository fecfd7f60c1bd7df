"""Bring a model of format 1 up to date. Its classifier was of another design, so it is fitted again."""

from dataclasses import replace

from muscleinput.decoding.model import Model
from muscleinput.training.examples import gather
from muscleinput.training.fit import fit_classifier
from muscleinput.training.pretrained import personalised


def with_new_classifier(model: Model) -> Model:
    """From the calibration that it holds. Its tuning, poses, regressors and networks stay."""
    examples = gather(model.signal, model.electrodes, model.takes)
    fitted = replace(model, classifier=fit_classifier(examples))
    return personalised(fitted, model.pretrained, examples) if model.pretrained else fitted
