"""Checks of what muscleinput needs from this computer."""
