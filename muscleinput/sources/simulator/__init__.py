"""A simulated arm and its wearer. It tests plumbing and runs the demo; it says nothing about accuracy."""

from muscleinput.sources.simulator.recordings import simulated_calibration, simulated_recording
from muscleinput.sources.simulator.settings import Settings
from muscleinput.sources.simulator.source import SimulatedSource
from muscleinput.sources.simulator.wearer import Effort

__all__ = ["Effort", "Settings", "SimulatedSource", "simulated_calibration", "simulated_recording"]
