"""The packets of the LIFX LAN protocol."""

import colorsys
import struct
from dataclasses import dataclass

from muscleinput.outputs.network.lights import Change

PORT = 56700
ANY_BULB = bytes(6)
ACKNOWLEDGEMENT, GET_COLOR, LIGHT_STATE, SET_POWER, SET_WAVEFORM_OPTIONAL = 45, 101, 107, 117, 119
FULL = 65535

_HEADER = struct.Struct("<HHI6s8xBB8xH2x")
_STATE = struct.Struct("<4xH4xH32s8x")
_ONE_BULB, _TAGGED = 0x1400, 0x3400
_WANT_ACKNOWLEDGEMENT = 2


@dataclass(frozen=True)
class Packet:
    kind: int
    payload: bytes = b""
    serial: bytes = ANY_BULB
    source: int = 2
    sequence: int = 0


@dataclass(frozen=True)
class State:
    brightness: float
    on: bool
    label: str


def encode(packet: Packet) -> bytes:
    """Whatever sets something asks to be acknowledged."""
    addressing = _TAGGED if packet.serial == ANY_BULB else _ONE_BULB
    flags = 0 if packet.kind == GET_COLOR else _WANT_ACKNOWLEDGEMENT
    size = _HEADER.size + len(packet.payload)
    header = _HEADER.pack(size, addressing, packet.source, packet.serial, flags, packet.sequence, packet.kind)
    return header + packet.payload


def decode(data: bytes) -> Packet | None:
    if len(data) < _HEADER.size:
        return None
    _, _, source, serial, _, sequence, kind = _HEADER.unpack_from(data)
    payload = data[_HEADER.size :]
    return (
        None if kind == LIGHT_STATE and len(payload) < _STATE.size else Packet(kind, payload, serial, source, sequence)
    )


def state(payload: bytes) -> State:
    brightness, power, label = _STATE.unpack_from(payload)
    return State(brightness / FULL, power > 0, label.split(b"\0")[0].decode(errors="replace"))


def set_power(on: bool, milliseconds: int) -> Packet:
    return Packet(SET_POWER, struct.pack("<HI", FULL * on, milliseconds))


def set_colour(change: Change, milliseconds: int) -> Packet | None:
    """One lasting saw-tooth cycle: unlike SetColor, it leaves alone the parts that the change does not name."""
    hue = saturation = None
    if change.rgb:
        hue, saturation, _ = colorsys.rgb_to_hsv(*change.rgb)
    elif change.kelvin:
        saturation = 0.0
    parts = (hue, saturation, change.brightness)
    given = [part is not None for part in (*parts, change.kelvin)]
    if not any(given):
        return None
    colour = (*(round((part or 0) * FULL) for part in parts), change.kelvin or 3500)
    return Packet(SET_WAVEFORM_OPTIONAL, struct.pack("<xB4HIfhB4B", 0, *colour, milliseconds, 1.0, 0, 0, *given))
