"""Note in a model what it was calibrated on."""

from dataclasses import replace

from muscleinput.decoding.model import Model
from muscleinput.sources.base import Source, StreamInfo
from muscleinput.sources.simulator import SimulatedSource


def made_on(model: Model, source: Source | None, stream: StreamInfo | None) -> Model:
    """A replay does not tell its band, so the model keeps any that it had."""
    simulated = isinstance(source, SimulatedSource)
    band = stream.name if stream and (stream.supervised or simulated) else model.band
    return replace(model, simulated=simulated, band=band)
