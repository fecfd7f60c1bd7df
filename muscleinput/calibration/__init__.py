"""From a wearer on a live signal to a model. Nothing here knows of the terminal or the panel.

A `Plan` (plans.py) holds a script of cues (script.py). A `Calibration` (cueing.py) gives those cues on a stream, and
records it with the cues as labels. `fit` (fitting.py) makes a model of that recording, and storage.py keeps both.
"""
