"""Store a model of the current format, trained on the simulator: `python -m tests.model_file.stored.make`.

Run it once for each new format. The file of a format that has been released is never made again.
"""

from dataclasses import replace
from pathlib import Path

from muscleinput import save_model, train
from muscleinput.common.names import FINGERS
from muscleinput.model_file.archive import VERSION
from muscleinput.sources.simulator import Effort, simulated_recording

presses = [(name, force) for force in (0.4, 0.9, 0.6, 0.8) for name in (*FINGERS, "fist")]
efforts = [Effort(1.5 + 0.8 * index, 0.25, *press) for index, press in enumerate(presses)]
recording = simulated_recording(efforts, targets=True)
newtons = 40 * sum(recording.targets[f"force_{finger}"] for finger in FINGERS)
model = train([replace(recording, emg=recording.emg.round(), targets={"force": newtons})])
tuned = replace(model, thresholds={"ring": 0.65}, presets={"careful": {"index": 0.85}})
save_model(tuned, Path(__file__).with_name(f"format-{VERSION}.model"))
