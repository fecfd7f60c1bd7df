"""`muscleinput calibrate`"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from muscleinput.app.cue_view import CueView
from muscleinput.app.lifetime import Lifetime
from muscleinput.app.listening import listen, listen_in_step
from muscleinput.app.recording_arguments import add_recording_arguments
from muscleinput.app.terminal import printable, tell, write_line
from muscleinput.calibration import storage
from muscleinput.calibration.advice import advise, is_usable
from muscleinput.calibration.guide import Cued, Guide
from muscleinput.calibration.script import Cue, calibration_script, choose_moves
from muscleinput.errors import ModelError
from muscleinput.names import FINGERS, hand_order
from muscleinput.recording.types import Recording
from muscleinput.sources.base import Source, SourceOptions, create_source
from muscleinput.training.fit import train
from muscleinput.training.metrics import Score
from muscleinput.training.validation import held_out_scores

INTERRUPTED = 130


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--source", required=True, metavar="SRC", help="one that `muscleinput devices` lists, or sim")
    parser.add_argument("-o", "--output", metavar="MODEL", type=Path, help="default: a new file in your data folder")
    parser.add_argument("--fingers", nargs="*", default=FINGERS, metavar="FINGER", help="default: all five")
    parser.add_argument("--gestures", nargs="+", default=(), metavar="NAME", help="your own, such as fist")
    parser.add_argument("--chords", nargs="+", default=(), metavar="CHORD", help="such as thumb+index")
    parser.add_argument("--fast", action="store_true", help="do not wait between a replay's or simulation's samples")
    add_recording_arguments(parser)


def run(args: Namespace) -> int:
    script = calibration_script(choose_moves(_items(args.fingers), _items(args.gestures), _items(args.chords)))
    recording_path, model_path = storage.new_paths()
    model_path = args.output or model_path
    for path in (recording_path, model_path):
        storage.check_writable(path)
    source = create_source(args.source, SourceOptions(fast=args.fast, rate=args.rate, channels=args.channels))

    seconds = sum(cue.length for cue in script)
    tell(f"Rest your forearm and hand on the desk, and follow each cue when it comes. This takes {seconds:.0f} s.")
    tell("If you miss a cue, let it go and take the next.")
    recording = _follow(script, source, recording_path, fast=args.fast)
    if recording is None:
        tell("Stopped. No model was made.")
        return INTERRUPTED

    tell("Fitting...")
    model = train([recording])
    scores = held_out_scores([recording])
    _report({name: scores.get(name, Score()) for name in {label.name for label in recording.labels}})
    if not is_usable(scores):
        raise ModelError(
            "Nothing could be recognised, so no model was saved",
            "Wear the band snugly on bare skin, on the forearm of the hand that taps, and calibrate again.",
        )
    if earlier := storage.keep_model(model, model_path):
        write_line(printable(f"The earlier model is now {earlier}"))
    write_line(printable(f"Saved {model_path}"))
    return 0


def _items(words: Sequence[str]) -> list[str]:
    return [item for word in words for item in word.split(",") if item.strip()]


def _follow(script: Sequence[Cue], source: Source, path: Path, *, fast: bool) -> Recording | None:
    """The whole recording, or None if the user stopped. However it ends, what was recorded is kept at `path`."""
    view = CueView()

    def announce(cue: Cue) -> None:
        if guide.session:
            view.announce(cue, guide.session)

    guide = Guide(script, source, announce, view.news)
    with Lifetime() as lifetime:
        messages = listen_in_step(source, lifetime) if fast and isinstance(source, Cued) else listen(source, lifetime)
        try:
            with closing(messages), view:
                for message in messages:
                    if message is not None:
                        guide.handle(message)
                    if guide.done:
                        break
                    if guide.session:
                        view.draw(guide.session, connected=guide.connected)
        finally:
            recording = guide.session.recording() if guide.session else None
            if recording and len(recording.emg):
                storage.keep_recording(recording, path)
                tell(f"The recording is kept as {path}")
    return recording if guide.done else None


def _report(scores: dict[str, Score]) -> None:
    names = sorted(scores, key=hand_order)
    width = max(map(len, names))
    write_line("On cues that were held out from the fit:")
    write_line(f"  {'':{width}}  precision  recall  cues")
    advice = {name: advise(name, scores[name]) for name in names}
    for name in names:
        score, verdict = scores[name], "weak" if advice[name] else "good"
        write_line(f"  {name:{width}}  {score.precision:9.0%}  {score.recall:6.0%}  {score.labels:4}  {verdict}")
    if is_usable(scores):
        for line in filter(None, advice.values()):
            write_line(line)
