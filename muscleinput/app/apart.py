"""Heavy work in a process of its own.

Fitting imports scikit-learn, whose 130 MB a process never gives back, and it would vie with keys for the interpreter.
"""

import multiprocessing
import signal
import threading
import traceback
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from muscleinput.common.unexpected import log
from muscleinput.errors import MuscleInputError

_LOOK_EVERY = 0.05  # seconds
_Result = TypeVar("_Result")


def run_apart(
    work: Callable[..., _Result],
    *arguments: Any,
    abandoned: threading.Event | None = None,
    progress: Callable[[float], None] | None = None,
) -> _Result:
    """Wait for `work(*arguments)`, or until `abandoned` is set. It, they and its result must be fit for pickle.

    With `progress`, the work gets a last argument that passes each share on to it.
    """
    context = multiprocessing.get_context("spawn")  # a fork would copy locks that other threads hold
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(theirs,), daemon=True)
    try:
        with ours:
            with theirs:
                process.start()
            ours.send((work, arguments, progress is not None))
            while isinstance(message := _receive(ours, abandoned), float) and progress:
                progress(message)
            refusal, result = message
    except (EOFError, OSError) as error:
        raise MuscleInputError("The calculation broke off", "Close other programs, and try again.") from error
    finally:
        if process.pid:
            process.kill()
            process.join()
    if refusal:
        if result:  # the frames alone: the error's own text could quote the user's
            log.error("A calculation failed:\n%s", result)
        raise MuscleInputError(*refusal)
    return result  # type: ignore[no-any-return]


def _receive(child: Connection, abandoned: threading.Event | None) -> Any:
    while abandoned:
        if abandoned.is_set():
            raise MuscleInputError("It was cancelled")
        if child.poll(_LOOK_EVERY):
            break
    return child.recv()


def _serve(parent: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the app's to handle
    work, arguments, reports = parent.recv()
    if reports:
        arguments = (*arguments, lambda share: parent.send(float(share)))
    try:
        parent.send((None, work(*arguments)))
    except MuscleInputError as error:
        parent.send(((error.cause, error.remedy), None))
    except BrokenPipeError:
        pass  # the app has quit
    except Exception as error:
        parent.send(
            ((f"The calculation failed ({error!r})", "Try again."), "".join(traceback.format_tb(error.__traceback__)))
        )
