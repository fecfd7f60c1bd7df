"""Runs in LibEMG's own environment, for decoder_step.py. Each line of input names a feature group, and is answered
with the seconds that features and prediction took for each of the next windows.

usage: python libemg_peer.py DATA.npz
"""

import json
import sys
import time
from contextlib import redirect_stdout
from importlib.util import find_spec, module_from_spec
from itertools import cycle, islice

import numpy as np

WINDOW_SECONDS = 0.2
WINDOWS_PER_TURN = 50


def main() -> None:
    # Its __init__ imports every device driver and a GUI toolkit. The modules that are timed need none of those.
    spec = find_spec("libemg")
    assert spec
    sys.modules["libemg"] = module_from_spec(spec)
    with redirect_stdout(sys.stderr):  # pygame prints a greeting
        from libemg.emg_predictor import EMGClassifier
        from libemg.feature_extractor import FeatureExtractor
        from libemg.utils import get_windows

    data = np.load(sys.argv[1])
    size, hop = round(WINDOW_SECONDS * data["rate"]), int(data["hop"])
    extractor, classifiers = FeatureExtractor(), {}
    taught = get_windows(data["calibration"], size, hop)
    for group in ("HTD", "LS4"):
        features = extractor.extract_features(extractor.get_feature_groups()[group], taught, array=True)
        classifiers[group] = EMGClassifier("LDA")
        classifiers[group].fit({"training_features": features, "training_labels": data["classes"][size - 1 :: hop]})
    windows = cycle(get_windows(data["test"], size, hop)[:, None])
    for line in sys.stdin:
        names, classifier = extractor.get_feature_groups()[line.strip()], classifiers[line.strip()]
        times = []
        for window in islice(windows, WINDOWS_PER_TURN):
            start = time.perf_counter()
            classifier.run(extractor.extract_features(names, window, array=True))
            times.append(time.perf_counter() - start)
        print(json.dumps(times), flush=True)


if __name__ == "__main__":
    main()
