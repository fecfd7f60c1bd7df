"""LIFX bulbs, over the local network."""

from muscleinput.outputs.lifx.bulb import LifxOutput

__all__ = ["LifxOutput"]
