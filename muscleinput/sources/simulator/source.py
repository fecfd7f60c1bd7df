"""`sim[:SETTINGS]`: the simulated arm as a live source."""

import numpy as np

from muscleinput.errors import SourceError
from muscleinput.sources.base import Chunk, SourceOptions, StreamInfo
from muscleinput.sources.pacing import Pacer
from muscleinput.sources.simulator.arm import Arm
from muscleinput.sources.simulator.settings import Settings
from muscleinput.sources.simulator.wearer import TAP, Effort, Wearer


class SimulatedSource:
    """Never ends. Closed and opened again, it carries on where it was."""

    def __init__(self, address: str = "", options: SourceOptions | None = None) -> None:
        options = options or SourceOptions()
        self.settings = Settings.parse(f"rate={options.rate},{address}" if options.rate else address)
        self._fast = options.fast
        self._arm = Arm(self.settings, np.random.default_rng([self.settings.seed, 1]))
        self._wearer = Wearer(self.settings, np.random.default_rng([self.settings.seed, 2]))
        self._pacer: Pacer | None = None

    def open(self) -> StreamInfo:
        self._pacer = Pacer(self.settings.rate, fast=self._fast)
        return StreamInfo("simulated arm", self.settings.channels, self.settings.rate, paced=not self._fast)

    def read(self, timeout: float) -> Chunk | None:
        pacer = self._pacer
        if pacer is None:
            raise SourceError("The simulated arm is not open")
        count = pacer.take(timeout)
        return Chunk(self._arm.advance(self._wearer.advance(count))) if count else None

    def close(self) -> None:
        self._pacer = None

    def cue(self, name: str, force: float = 0.7, duration: float = TAP) -> Effort | None:
        """Stop improvising and perform a finger, a gesture of any name, "move" or "rest". Safe from any thread.

        Returns what the wearer will really do, or None if they miss the cue.
        """
        return self._wearer.cue(name, force, duration)

    def improvise(self) -> None:
        """Go back to tapping at random, once the cued efforts are over."""
        self._wearer.improvise()
