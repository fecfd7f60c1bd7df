"""MindRove's datagrams: two samples of eight channels each, with battery, motion and a counter for each sample."""

import struct
from dataclasses import dataclass

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.sources.base import Chunk, Motion

CHANNELS = 8
RATE = 500
MICROVOLTS = 0.045  # in one count
FULL_SCALE = (2**23 - 1) * MICROVOLTS

_HEADER = b"\x02\x00"
_LAYOUT = struct.Struct("<2s48sB4x3h3h2I")
_COUNTS_PER_G, _COUNTS_PER_DEGREE = 16384, 65.5
_WRAP = 2**32
_NEAR = 2 * RATE  # samples; a counter further off has started over, since a longer gap ends the link


@dataclass(frozen=True, eq=False)
class Packet:
    samples: Floats  # (2, 8), in microvolts
    counter: int  # of the first sample
    battery: int | None
    motion: Motion


def parse(datagram: bytes) -> Packet | None:
    """None for anything but a whole, plausible packet."""
    if len(datagram) != _LAYOUT.size:
        return None
    header, emg, battery, *imu, first, second = _LAYOUT.unpack(datagram)
    if header != _HEADER or (second - first) % _WRAP != 1:
        return None
    counts = [int.from_bytes(emg[at : at + 3], "big", signed=True) for at in range(0, len(emg), 3)]
    motion = Motion(
        tuple(value / _COUNTS_PER_G for value in imu[:3]), tuple(value / _COUNTS_PER_DEGREE for value in imu[3:])
    )
    return Packet(np.reshape(counts, (-1, CHANNELS)) * MICROVOLTS, first, battery if battery <= 100 else None, motion)


class Unpacker:
    """Turns the datagrams of one link into chunks. It counts what is missing, and drops repeats and latecomers."""

    def __init__(self) -> None:
        self._expected: int | None = None
        self._after_stray: int | None = None

    def push(self, datagram: bytes) -> Chunk | None:
        packet = parse(datagram)
        if packet is None:
            return None
        following = (packet.counter + len(packet.samples)) % _WRAP
        lost = 0 if self._expected is None else (packet.counter - self._expected) % _WRAP
        if lost >= _WRAP - _NEAR:
            return None
        if lost > _NEAR:
            # One stray counter must not derail the stream; two in a row mean that the band has started over.
            if packet.counter != self._after_stray:
                self._after_stray = following
                return None
            lost = len(packet.samples)
        self._expected, self._after_stray = following, None
        return Chunk(packet.samples, lost, packet.battery, packet.motion)
