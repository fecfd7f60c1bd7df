"""A BLED112 dongle on a pseudo-terminal."""

import os
import select
import struct
import threading
from contextlib import contextmanager, suppress

from tests.rigs import need
from tests.rigs.myo import COMMAND, DROP, TICK

MYO_ADVERTISEMENT = bytes.fromhex("020106 1106 4248124A7F2C4847B9DE04A9010006D5")
OK, WRONG_STATE, NOT_CONNECTED = b"\0\0", b"\x81\x01", b"\x86\x01"
LINK = b"\x01"  # not the first connection, which a careless host would assume


class Dongle:
    def __init__(self, bands):
        import tty

        self.bands = bands
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        self.port = os.ttyname(self._slave)
        self._band = self._finishing = None
        self._scanning = False
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def unplug(self):
        if not self._stopping.is_set():
            self._stopping.set()
            self._thread.join()
            os.close(self._master)
            os.close(self._slave)

    def _serve(self):
        received = b""
        while not self._stopping.is_set():
            if select.select([self._master], [], [], TICK)[0]:
                received += os.read(self._master, 4096)
            while len(received) >= 4 and len(received) >= (end := 4 + received[1]):
                self._obey(received[2], received[3], received[4:end])
                received = received[end:]
            self._tick()

    def _send(self, kind, group, number, payload):
        with suppress(BlockingIOError):  # nobody is reading
            os.write(self._master, bytes([kind, len(payload), group, number]) + payload)

    def _value(self, handle, kind, value):
        self._send(0x80, 4, 5, LINK + struct.pack("<HBB", handle, kind, len(value)) + value)

    def _hang_up(self, reason):
        self._band.disconnect()
        self._band = self._finishing = None
        self._send(0x80, 3, 4, LINK + struct.pack("<H", reason))

    def _tick(self):
        if self._scanning:
            heard = [(band.signal, band.address, MYO_ADVERTISEMENT) for band in self.bands if band.advertising]
            for signal, address, data in [(-30, b"kettle", b"\x02\x01\x06"), *heard]:
                self._send(0x80, 6, 0, struct.pack("<bB6sBBB", signal, 0, address, 0, 255, len(data)) + data)
        if self._finishing:
            self._send(0x80, 4, 1, LINK + OK + struct.pack("<H", self._finishing))
            self._finishing = None
        if self._band and (notifications := self._band.tick()):
            if notifications == DROP:
                return self._hang_up(0x0208)
            for handle, packet in notifications:
                self._value(handle, 1, packet)

    def _obey(self, group, number, payload):
        def respond(response):
            self._send(0, group, number, response)

        match group, number:
            case 0, 1:
                respond(b"")
            case 6, 2:
                respond(WRONG_STATE if self._scanning else OK)
                self._scanning = True
            case 6, 4:
                respond(OK if self._scanning else WRONG_STATE)
                self._scanning = False
            case 6, 3:
                respond((WRONG_STATE if self._scanning else OK) + LINK)
                for band in self.bands:
                    if band.advertising and band.address == payload[:6] and not self._scanning:
                        self._band = band
                        band.connect()
                        self._send(0x80, 3, 0, LINK + struct.pack("<B6sB3HB", 5, band.address, 0, 6, 64, 0, 255))
            case _ if not self._band or payload[:1] != LINK:
                respond(payload[:1] + NOT_CONNECTED)
            case 3, 0:
                respond(LINK + OK)
                self._hang_up(0x0216)
            case _ if self._finishing:
                respond(LINK + WRONG_STATE)
            case 4, 4:
                respond(LINK + OK)
                self._value(payload[1], 0, self._band.values[payload[1]])
            case 4, 5:
                respond(LINK + OK)
                self._finishing = handle = payload[1]
                if handle == COMMAND:
                    self._band.write(payload[4:])
                elif payload[4:] == b"\x01\x00":
                    self._band.subscribed.add(handle - 1)


@contextmanager
def dongle(bands):
    need(hasattr(os, "openpty"), "there are no pseudo-terminals here")
    peer = Dongle(bands)
    try:
        yield peer
    finally:
        peer.unplug()
