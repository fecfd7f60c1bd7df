"""Where output plug-ins import these from."""

from muscleinput.actions import Action, Output, Phase, level_of

__all__ = ["Action", "Output", "Phase", "level_of"]
