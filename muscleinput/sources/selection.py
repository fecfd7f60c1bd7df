"""`--channels`, for a live source."""

from collections.abc import Sequence

from muscleinput.errors import MuscleInputError, SourceSetupError
from muscleinput.recording.channels import select_channels
from muscleinput.sources.base import SourceOptions


def chosen_channels(options: SourceOptions, names: Sequence[str]) -> list[int]:
    """The indices that the user asked for, or else all."""
    if not options.channels:
        return list(range(len(names)))
    try:
        return select_channels(options.channels, list(names))
    except MuscleInputError as error:
        raise SourceSetupError(error.cause, error.remedy) from error
