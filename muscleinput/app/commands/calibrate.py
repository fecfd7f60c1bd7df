"""`muscleinput calibrate`"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from contextlib import closing
from itertools import compress
from pathlib import Path

from muscleinput.app.cue_view import CueView
from muscleinput.app.lifetime import Lifetime
from muscleinput.app.listening import listen, listen_in_step
from muscleinput.app.recording_arguments import add_recording_arguments
from muscleinput.app.terminal import printable, tell, write_line
from muscleinput.calibration import storage
from muscleinput.calibration.advice import advise, is_usable
from muscleinput.calibration.guide import Cued, Guide
from muscleinput.calibration.script import Cue, calibration_script, choose_moves, refit_script
from muscleinput.decoding.model import Model
from muscleinput.decoding.model_file import load_model
from muscleinput.errors import ModelError, MuscleInputError
from muscleinput.names import FINGERS, hand_order
from muscleinput.recording.types import Recording
from muscleinput.sources.base import Source, SourceOptions, StreamInfo, create_source
from muscleinput.training.fit import train
from muscleinput.training.metrics import Score, combined
from muscleinput.training.refit import refit
from muscleinput.training.validation import cross_validate, score_trials

INTERRUPTED = 130


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--source", required=True, metavar="SRC", help="one that `muscleinput devices` lists, or sim")
    parser.add_argument(
        "--from", dest="base", metavar="MODEL", type=Path, help="refit this model to how the band sits now, in 15 s"
    )
    parser.add_argument(
        "-o", "--output", metavar="MODEL", type=Path, help="default: that of --from, or a new file in your data folder"
    )
    parser.add_argument("--fingers", nargs="*", default=FINGERS, metavar="FINGER", help="default: all five")
    parser.add_argument("--gestures", nargs="+", default=(), metavar="NAME", help="your own, such as fist")
    parser.add_argument("--chords", nargs="+", default=(), metavar="CHORD", help="such as thumb+index")
    parser.add_argument("--fast", action="store_true", help="do not wait between a replay's or simulation's samples")
    add_recording_arguments(parser)


def run(args: Namespace) -> int:
    base = load_model(args.base) if args.base else None
    script = _script(args, base)
    recording_path, model_path = storage.new_paths()
    model_path = args.output or args.base or model_path
    for path in (recording_path, model_path):
        storage.check_writable(path)
    source = create_source(args.source, SourceOptions(fast=args.fast, rate=args.rate, channels=args.channels))

    seconds = sum(cue.length for cue in script)
    tell(f"Rest your forearm and hand on the desk, and follow each cue when it comes. This takes {seconds:.0f} s.")
    tell("If you miss a cue, let it go and take the next.")
    recording = _follow(script, source, recording_path, base, fast=args.fast)
    if recording is None:
        tell("Stopped. No model was made.")
        return INTERRUPTED

    tell("Fitting...")
    model, scores = _refit(base, recording) if base else _fit(recording)
    if not is_usable(scores):
        raise ModelError(
            "Nothing could be recognised, so no model was saved",
            "Wear the band snugly on bare skin, on the forearm of the hand that taps, and calibrate again.",
        )
    if earlier := storage.keep_model(model, model_path):
        write_line(printable(f"The earlier model is now {earlier}"))
    write_line(printable(f"Saved {model_path}"))
    return 0


def _script(args: Namespace, base: Model | None) -> Sequence[Cue]:
    if base is None:
        return calibration_script(choose_moves(_items(args.fingers), _items(args.gestures), _items(args.chords)))
    if args.fingers is not FINGERS or args.gestures or args.chords:
        raise MuscleInputError(
            "A refit asks for what the model knows already", "Leave out --fingers, --gestures and --chords, or --from."
        )
    if base.classifier is None:
        raise ModelError(
            f"{args.base} knows no finger or gesture to cue",
            "Record its targets again, and use `muscleinput train --from`.",
        )
    moves = [tuple(compress(base.names, members)) for members in base.classifier.members]
    alone = {move[0] for move in moves if len(move) == 1}
    # Single fingers show how the band sits. A chord is cued only for a finger that never comes alone.
    return refit_script([move for move in moves if len(move) == 1 or not alone.issuperset(move)])


def _fit(recording: Recording) -> tuple[Model, dict[str, Score]]:
    model = train([recording])
    scores = score_trials(cross_validate(model), model.thresholds_for())
    _report({name: scores.get(name, Score()) for name in {label.name for label in recording.labels}})
    return model, scores


def _refit(base: Model, recording: Recording) -> tuple[Model, dict[str, Score]]:
    found = refit(base, [recording])
    model = found.model
    scores = score_trials(cross_validate(model, since_wearing=model.takes[-1].wearing), model.thresholds_for())
    if is_usable({"all": (total := combined(scores.values()))}):
        write_line(printable(str(found)))
        write_line(f"Held out from the fit, {total.hits} of the {len(recording.labels)} cues were recognised.")
    return model, {"all": total}  # with two cues each, one finger alone may be right by luck


def _items(words: Sequence[str]) -> list[str]:
    return [item for word in words for item in word.split(",") if item.strip()]


def _follow(script: Sequence[Cue], source: Source, path: Path, base: Model | None, *, fast: bool) -> Recording | None:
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
                    if base and isinstance(message, StreamInfo):
                        base.check_fits(message.channels, message.rate, message.name)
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
