"""The MindRove armband, over its own Wi-Fi and with no vendor software."""

from muscleinput.sources.mindrove.udp import MindRoveSource

__all__ = ["MindRoveSource"]
