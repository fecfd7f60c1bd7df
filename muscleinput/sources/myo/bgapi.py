"""BGAPI, the serial protocol of the BLED112 dongle. A frame is type, length, class, id and payload."""

import struct
from dataclasses import dataclass
from enum import Enum
from uuid import UUID

_HEADER = 4
_LONGEST_TAIL = 31  # an advertisement's data; an attribute's value is shorter
CONNECTION_UP = 0x01  # a flag of STATUS
READ_VALUE = 0  # the type of a VALUE that answers a read


class Kind(Enum):
    """What the dongle sends: (type, class, id), its fields, and whether the last of them counts bytes that follow."""

    HELLO = (0x00, 0, 1), "<", False
    DISCONNECT = (0x00, 3, 0), "<BH", False  # connection, result
    READ = (0x00, 4, 4), "<BH", False  # connection, result
    WRITE = (0x00, 4, 5), "<BH", False  # connection, result
    SCAN = (0x00, 6, 2), "<H", False  # result
    CONNECT = (0x00, 6, 3), "<HB", False  # result, connection
    END_PROCEDURE = (0x00, 6, 4), "<H", False  # result
    STATUS = (0x80, 3, 0), "<BB6sBHHHB", False  # connection, flags, address, ...
    DISCONNECTED = (0x80, 3, 4), "<BH", False  # connection, reason
    FINISHED = (0x80, 4, 1), "<BHH", False  # connection, result, handle
    VALUE = (0x80, 4, 5), "<BHBB", True  # connection, handle, type
    ADVERTISEMENT = (0x80, 6, 0), "<bB6sBBB", True  # signal, packet type, address, address type, bond

    def __init__(self, code: tuple[int, int, int], layout: str, has_tail: bool) -> None:
        self.code = code
        self.layout = struct.Struct(layout)
        self.has_tail = has_tail


_KINDS = {kind.code: kind for kind in Kind}


@dataclass(frozen=True)
class Message:
    kind: Kind
    fields: tuple
    tail: bytes = b""


@dataclass(frozen=True)
class Request:
    """A command's frame, and the kind of its response."""

    kind: Kind
    payload: bytes = b""

    def __bytes__(self) -> bytes:
        return bytes([0, len(self.payload), *self.kind.code[1:]]) + self.payload


HELLO = Request(Kind.HELLO)
END_PROCEDURE = Request(Kind.END_PROCEDURE)
SCAN = Request(Kind.SCAN, b"\x01")


def connect(address: bytes, address_type: int) -> Request:
    """Asks for the shortest interval, 7.5 ms, and gives the link up after 640 ms of silence."""
    return Request(Kind.CONNECT, struct.pack("<6sB4H", address, address_type, 6, 6, 64, 0))


def disconnect(connection: int) -> Request:
    return Request(Kind.DISCONNECT, bytes([connection]))


def read(connection: int, handle: int) -> Request:
    return Request(Kind.READ, struct.pack("<BH", connection, handle))


def write(connection: int, handle: int, value: bytes) -> Request:
    return Request(Kind.WRITE, struct.pack("<BHB", connection, handle, len(value)) + value)


def advertises(data: bytes, service: str) -> bool:
    return UUID(service).bytes[::-1] in data


class Parser:
    """There is no sync marker or checksum, so bytes are skipped until a known header with a fitting length."""

    def __init__(self) -> None:
        self._buffer = bytearray()

    def feed(self, data: bytes) -> list[Message]:
        buffer, messages = self._buffer, []
        buffer += data
        while len(buffer) >= _HEADER:
            kind, length = _KINDS.get((buffer[0], buffer[2], buffer[3])), buffer[1]
            if kind and 0 <= (extra := length - kind.layout.size) <= _LONGEST_TAIL * kind.has_tail:
                end = _HEADER + length
                if len(buffer) < end:
                    break
                fields = kind.layout.unpack_from(buffer, _HEADER)
                if not kind.has_tail or fields[-1] == extra:
                    messages.append(Message(kind, fields, bytes(buffer[end - extra : end])))
                    del buffer[:end]
                    continue
            del buffer[0]
        return messages
