"""`myo[:ID]`: a Myo over the computer's own Bluetooth."""

import asyncio
import sys
import threading
import time
from collections import deque
from contextlib import suppress
from functools import partial

from bleak import BleakClient, BleakScanner
from bleak.backends.device import BLEDevice
from bleak.backends.scanner import AdvertisementData

from muscleinput.errors import SourceError
from muscleinput.sources.base import Found, SourceOptions
from muscleinput.sources.myo import codec
from muscleinput.sources.myo.bluetooth import call, submit
from muscleinput.sources.myo.choice import as_serial, parse_address
from muscleinput.sources.myo.session import FAREWELL_SECONDS, REPLY_SECONDS, MyoSource, Notification, link_lost

_CONNECT_SECONDS = 15.0  # the first connection to a band includes discovering its services
_MAX_WAITING = 1000  # notifications


class MyoBleSource(MyoSource):
    def __init__(self, address: str = "", options: SourceOptions | None = None) -> None:
        parsed = parse_address(address)
        super().__init__(parsed.band or parsed.target, options, imu=parsed.imu, prefix="myo:")

    @staticmethod
    def discover(timeout: float) -> list[Found]:
        heard = BleLink().scan(timeout, None, timeout)
        return [Found(f"myo:{band}", f"Myo over Bluetooth, {heard[band]} dBm") for band in sorted(heard)]

    def _open_link(self) -> "BleLink":
        return BleLink()


def check_bluetooth() -> str:
    BleLink().scan(0.1, None, 0)
    return "Bluetooth LE is on and can scan."


class BleLink:
    def __init__(self) -> None:
        self._devices: dict[str, BLEDevice] = {}
        self._client: BleakClient | None = None
        self._changed = threading.Condition()
        self._waiting: deque[Notification] = deque(maxlen=_MAX_WAITING)
        self._dropped = False

    def scan(self, seconds: float, wanted: str | None, linger: float) -> dict[str, int]:
        return call(self._scan(seconds, wanted, linger), seconds + 2 * REPLY_SECONDS)

    def connect(self, address: str) -> None:
        call(self._connect(self._devices[address]), _CONNECT_SECONDS + 1)

    def read(self, characteristic: codec.Characteristic) -> bytes:
        return bytes(call(self._connected().read_gatt_char(characteristic.uuid), REPLY_SECONDS))

    def subscribe(self, characteristic: codec.Characteristic) -> None:
        notified = partial(self._notified, characteristic.handle)
        call(self._connected().start_notify(characteristic.uuid, notified), REPLY_SECONDS)

    def command(self, command: bytes, timeout: float = REPLY_SECONDS) -> None:
        call(self._connected().write_gatt_char(codec.COMMAND.uuid, command, response=True), timeout)

    def post(self, command: bytes) -> None:
        """A failure is let pass: a link that is dead says so, or falls silent."""
        if self._client:
            write = self._client.write_gatt_char(codec.COMMAND.uuid, command, response=True)
            submit(asyncio.wait_for(write, REPLY_SECONDS))

    def receive(self, timeout: float) -> Notification | None:
        with self._changed:
            if not self._changed.wait_for(lambda: self._waiting or self._dropped, timeout):
                return None
            if not self._waiting:
                raise link_lost()
            return self._waiting.popleft()

    def disconnect(self) -> None:
        client, self._client = self._client, None
        if client:
            with suppress(SourceError):  # shielded, so that a slow stack finishes after we have stopped waiting
                call(_shielded_disconnect(client), 2 * FAREWELL_SECONDS)

    def close(self) -> None:
        self.disconnect()

    def _connected(self) -> BleakClient:
        if self._client is None or self._dropped:
            raise link_lost()
        return self._client

    async def _scan(self, seconds: float, wanted: str | None, linger: float) -> dict[str, int]:
        if wanted and sys.platform == "linux":
            from muscleinput.sources.myo.bluez import abandoned_band  # bleak brings its D-Bus library to Linux alone

            if abandoned := await abandoned_band(wanted):
                self._devices[wanted] = abandoned
                return {wanted: 0}

        heard: dict[str, int] = {}
        deadline = time.monotonic() + seconds

        def note(device: BLEDevice, advertisement: AdvertisementData) -> None:
            nonlocal deadline
            address = device.address.upper()
            self._devices[address], heard[address] = device, advertisement.rssi
            if not wanted or not as_serial(address):  # on macOS, any band may be the wanted one
                deadline = min(deadline, time.monotonic() + linger)

        async with BleakScanner(note, service_uuids=[codec.SERVICE]):
            while wanted not in heard and time.monotonic() < deadline:
                await asyncio.sleep(0.05)
        return heard

    async def _connect(self, device: BLEDevice) -> None:
        self._client, self._dropped = BleakClient(device, self._disconnected, timeout=_CONNECT_SECONDS), False
        await self._client.connect()
        self._dropped = not self._client.is_connected  # a stack may report drops while it is still retrying

    def _notified(self, handle: int, _: object, packet: bytearray) -> None:
        with self._changed:
            self._waiting.append((handle, bytes(packet), time.monotonic()))
            self._changed.notify()

    def _disconnected(self, client: BleakClient) -> None:
        with self._changed:
            if client is self._client:
                self._dropped = True
                self._changed.notify()


async def _shielded_disconnect(client: BleakClient) -> None:
    await asyncio.shield(client.disconnect())
