"""Errors that no message was written for, and that the run survives. The user gets one line, and the log the rest."""

import logging

from muscleinput.errors import MuscleInputError

log = logging.getLogger("muscleinput.unexpected")
log.addHandler(logging.NullHandler())  # or a command with no log would print the error, whose text may quote a secret


def log_unexpected(what: str, error: BaseException) -> None:
    """Any thread may call it, as often as it likes: the log takes each traceback once."""
    if not isinstance(error, MuscleInputError):
        log.error("%s failed", what, exc_info=error)
