"""Fit in a process of its own, which takes the libraries' memory with it and never holds up a key."""

import multiprocessing
import signal
import threading
from typing import Any

from muscleinput.calibration.plans import Plan
from muscleinput.decoding.model import Model
from muscleinput.errors import ModelError, MuscleInputError
from muscleinput.recording.types import Recording

_LOOK_EVERY = 0.05  # seconds


def fit_apart(plan: Plan, recording: Recording, abandoned: threading.Event) -> tuple[Model, dict[str, Any]]:
    """Like `fitting.fit`. It blocks until the child has answered, or until `abandoned` is set."""
    context = multiprocessing.get_context("spawn")  # a fork would inherit the locks of the app's threads
    ours, theirs = context.Pipe()
    child = context.Process(target=_serve, args=(theirs,), name="muscleinput-fit", daemon=True)
    with ours:
        with theirs:
            child.start()
        try:
            ours.send((plan, recording))
            while not ours.poll(_LOOK_EVERY):
                if abandoned.is_set():
                    raise ModelError("The fit was cancelled")
            model, report = ours.recv()
        except (EOFError, OSError) as error:
            raise ModelError("The fit stopped unexpectedly", "Close other programs, and try again.") from error
        finally:
            child.kill()
            child.join()
    if model is None:
        raise ModelError(report)
    return model, report


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the app, which ends this process
    plan, recording = pipe.recv()
    try:
        from muscleinput.calibration.fitting import fit

        pipe.send(fit(plan, recording))
    except MuscleInputError as error:
        pipe.send((None, str(error)))
    except Exception as error:
        pipe.send((None, f"The fit failed ({error!r}). Try again."))
