"""For driving outputs with no profile's text."""

from types import SimpleNamespace


def needing(*kinds, port=None):
    """As much of a profile as the keyboard, the mouse and MIDI look at."""
    return SimpleNamespace(kinds=kinds, midi=SimpleNamespace(port=port))
