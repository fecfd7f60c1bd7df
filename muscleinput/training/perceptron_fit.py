"""Fit a perceptron to many noisy rows, made from a short calibration."""

import numpy as np

from muscleinput.common.arrays import Floats, Ints
from muscleinput.decoding.perceptron import Perceptron

_EPOCHS = 3  # more would learn the calibration's few bursts by heart
_BATCH = 256  # rows
_LEARNING_RATE = 0.003  # Adam's; three times its default, for so few epochs
_INPUT_NOISE = 0.4  # of the inputs' spread, so that no one of them is relied on


def fit_perceptron(inputs: Floats, classes: Ints, count: int, *, units: int, penalty: float) -> Perceptron:
    """With two classes it has one output, the log odds of the second. `penalty` is on the squared weights."""
    from sklearn.neural_network import MLPClassifier

    random = np.random.default_rng(0)
    mean = inputs.mean(axis=0)
    values, vectors = np.linalg.eigh(np.atleast_2d(np.cov(inputs[::4].T)))
    spread = np.abs(values) + values.mean()  # whitening in full would blow up directions that hold only noise
    whiten = vectors / np.sqrt(spread * np.mean(values / spread))
    white = ((inputs - mean) @ whiten).astype(np.float32)
    network = MLPClassifier(
        (units,), alpha=penalty, batch_size=_BATCH, learning_rate_init=_LEARNING_RATE, random_state=0
    )
    noise = _INPUT_NOISE * random.standard_normal(white.shape, dtype=np.float32)
    for epoch in range(_EPOCHS):
        network.partial_fit(white + np.roll(noise, epoch, axis=0), classes, classes=np.arange(count))
    first, last = whiten @ network.coefs_[0], network.coefs_[1].astype(float)  # the whitening joins the first layer
    return Perceptron((first, last), (network.intercepts_[0] - mean @ first, network.intercepts_[1].astype(float)))
