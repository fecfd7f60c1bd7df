"""Turns one connection's notifications into chunks."""

from muscleinput.sources.base import Chunk, Motion
from muscleinput.sources.myo import codec
from muscleinput.sources.myo.losses import LossCounter

_TURN_OF_HANDLE = {characteristic.handle: turn for turn, characteristic in enumerate(codec.EMG)}


class MyoStream:
    """Samples are passed on at once, in order of arrival. Nothing waits for a packet that is missing."""

    def __init__(self, battery: int | None = None) -> None:
        self._battery = battery
        self._motion: Motion | None = None
        self._losses = LossCounter()
        self._previous: tuple[int, bytes] | None = None

    def push(self, handle: int, packet: bytes, time: float) -> Chunk | None:
        """Take a notification that arrived at `time`, in seconds. A malformed or repeated one gives nothing."""
        if handle == codec.IMU.handle:
            self._motion = codec.decode_imu(packet) or self._motion
        elif handle == codec.BATTERY.handle:
            if (battery := codec.decode_battery(packet)) is not None:
                self._battery = battery
        elif handle in _TURN_OF_HANDLE and (handle, packet) != self._previous:
            self._previous = handle, packet
            if (samples := codec.decode_emg(packet)) is not None:
                lost = self._losses.count(_TURN_OF_HANDLE[handle], time)
                return Chunk(samples, lost * codec.SAMPLES_PER_PACKET, self._battery, self._motion)
        return None
