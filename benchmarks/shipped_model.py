"""The shipped wrist model after a 15-second refit, beside the default decoder trained on the same 15 seconds.

    python -m benchmarks.shipped_model [--model wrist] [--held-out] [--slip ELECTRODES]

Each person's first recording gives the 15 s, and the whole of their second is decoded. That has seven gestures, of
which the refit shows three. `three` leaves unjudged whatever is reported from the cue of one of the other four until
1.5 s after its end. `strict` counts all of that as false.
"""

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from benchmarks.common import CORPUS, verdict
from muscleinput.calibration.script import WRIST_GESTURES
from muscleinput.decoding.decoder import Decoder
from muscleinput.decoding.model import Model
from muscleinput.model_file.archive import load_model
from muscleinput.recording.reader import read_recording
from muscleinput.recording.types import Label, Recording
from muscleinput.training.fit import train
from muscleinput.training.metrics import combined, score_presses
from muscleinput.training.refit import refit
from muscleinput.training.validation import make_trial

_BEFORE, _HELD, _AFTER = 0.4, 1.2, 0.9  # seconds: before a cue, from its start, and from its end
_WAY_BACK = 1.5  # seconds after a cue's end in which the hand is still returning
AIM = 0.90


def fifteen_seconds(recording: Recording) -> Recording:
    """The first two repetitions of each gesture, with the middle of each five-second hold cut out."""
    chosen = sorted(x for name in WRIST_GESTURES for x in [x for x in recording.labels if x.name == name][:2])
    pieces, labels = [], []
    for index, label in enumerate(chosen):
        for start, seconds in ((label.onset - _BEFORE, _BEFORE + _HELD), (label.end, _AFTER)):
            first = round(start * recording.rate)
            pieces.append(recording.emg[first : first + round(seconds * recording.rate)])
        labels.append(Label(index * (_BEFORE + _HELD + _AFTER) + _BEFORE, _HELD, label.name))
    return Recording(np.concatenate(pieces), recording.rate, tuple(labels), name=recording.name)


def judge(cues: Sequence[Label], presses: Sequence[Label]) -> list[float]:
    """F1 on the three, strict F1, and the median seconds from a cue to its press."""
    wanted = [cue for cue in cues if cue.name in WRIST_GESTURES]
    others = [cue for cue in cues if cue not in wanted]
    judged = [x for x in presses if not any(cue.onset <= x.onset <= cue.end + _WAY_BACK for cue in others)]
    three, strict = (combined(score_presses(wanted, x, WRIST_GESTURES, 1.0).values()) for x in (judged, presses))
    return [three.f1, strict.f1, three.delay or np.nan]


def measure(model: Model, test: Recording) -> list[float]:
    trial = make_trial(model, Decoder(model).push(test.emg), test.labels, test.duration)
    return judge(test.labels, trial.presses(model.thresholds_for()))


def people(*, held_out: bool) -> Iterator[tuple[Recording, Recording]]:
    if held_out:
        from recipes.wrist.episodes import matching_order
        from recipes.wrist.sessions import HELD_OUT, read_cued, read_session

        for person in HELD_OUT:  # some wore the band the other way round in their second recording
            paths = sorted((CORPUS / "pretrain").glob(f"*-{person}-*.npz"))
            first, second = map(read_cued, paths)
            order = matching_order(*filter(None, map(read_session, paths))).numpy()
            yield first, replace(second, emg=second.emg[:, order])
    else:
        for path in sorted((CORPUS / "gestures").glob("*-1.csv.gz")):
            yield read_recording(path), read_recording(path.with_name(path.name.replace("-1.", "-2.")))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--model", default="wrist")
    parser.add_argument("--held-out", action="store_true", help="on the people that the recipe's --hold-out left out")
    parser.add_argument("--slip", type=int, default=0, help="turn the band by so many electrodes after the refit")
    args = parser.parse_args()
    if not CORPUS.is_dir():
        raise SystemExit(f"This benchmark needs the corpus in {CORPUS}")
    shipped, rows = load_model(args.model), []

    def show(name: str, row: Sequence[float]) -> None:
        print(f"{name:20}", *(f"{value:8.3f}" for value in row), flush=True)

    print(f"Real EMG; the refit is spliced.\n{'':24}{'shipped model':27}default decoder")
    print(f"{'':20}", *(f"{head:>8}" for head in ("three", "strict", "delay s") * 2))
    for first, second in people(held_out=args.held_out):
        short, test = fifteen_seconds(first), replace(second, emg=np.roll(second.emg, args.slip, axis=1))
        rows.append(measure(refit(shipped, [short]).model, test) + measure(train([short]), test))
        show(first.name.split("/")[-1], rows[-1])
    show("mean", means := np.nanmean(rows, axis=0).tolist())
    return not verdict(f"F1 of {AIM:.2f} on {', '.join(WRIST_GESTURES)}", means[0] >= AIM)


if __name__ == "__main__":
    raise SystemExit(main())
