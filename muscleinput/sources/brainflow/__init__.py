"""Any board of the BrainFlow library that has EMG channels, such as OpenBCI's."""

from muscleinput.sources.brainflow.source import BrainFlowSource

__all__ = ["BrainFlowSource"]
