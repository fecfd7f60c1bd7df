"""The app's icon, five fingers with one tapping, in each system's format."""

import struct
import zlib
from functools import cache
from math import hypot

SIZE = 256
_BLUE, _WHITE, _AMBER = (37, 78, 216), (255, 255, 255), (255, 196, 61)
# Rounded boxes, back to front: centre x and y, half width and height, corner radius, colour.
_SHAPES = [
    (128, 128, 116, 116, 52, _BLUE),
    (56, 166, 13, 30, 13, _WHITE),
    (92, 152, 13, 44, 13, _AMBER),
    (92, 82, 13, 13, 13, _AMBER),
    (128, 126, 13, 70, 13, _WHITE),
    (164, 134, 13, 62, 13, _WHITE),
    (200, 150, 13, 46, 13, _WHITE),
]


def _pixel(x: float, y: float) -> bytes:
    colour, alpha = _BLUE, 0.0
    for centre_x, centre_y, width, height, radius, paint in _SHAPES:
        distance = hypot(max(abs(x - centre_x) - width + radius, 0), max(abs(y - centre_y) - height + radius, 0))
        if (cover := min(radius + 0.5 - distance, 1)) > 0:
            red, green, blue = (round(old + (new - old) * cover) for old, new in zip(colour, paint, strict=True))
            colour, alpha = (red, green, blue), max(alpha, cover)
    return bytes((*colour, round(255 * alpha)))


@cache
def png() -> bytes:
    rows = b"".join(b"\0" + b"".join(_pixel(x + 0.5, y + 0.5) for x in range(SIZE)) for y in range(SIZE))
    chunks = [b"IHDR" + struct.pack(">IIBBBBB", SIZE, SIZE, 8, 6, 0, 0, 0), b"IDAT" + zlib.compress(rows), b"IEND"]
    framed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def ico() -> bytes:
    return struct.pack("<HHHBBBBHHII", 0, 1, 1, 0, 0, 0, 0, 1, 32, len(png()), 22) + png()  # a side of 0 means 256


def icns() -> bytes:
    return struct.pack(">4sI4sI", b"icns", len(png()) + 16, b"ic08", len(png()) + 8) + png()
