"""Linux keeps a band connected after the program that used it is killed, and a connected band is hidden from scans."""

from bleak.backends.device import BLEDevice
from dbus_fast import BusType, Message, MessageType, unpack_variants
from dbus_fast.aio import MessageBus

from muscleinput.errors import SourceError


async def abandoned_band(serial: str) -> BLEDevice | None:
    """That band, if it is connected but no program listens to it. Raises if one does."""
    bus = MessageBus(bus_type=BusType.SYSTEM)
    try:
        await bus.connect()
        reply = await bus.call(Message("org.bluez", "/", "org.freedesktop.DBus.ObjectManager", "GetManagedObjects"))
    finally:
        bus.disconnect()
    if reply.message_type is not MessageType.METHOD_RETURN:
        return None  # the scan will meet the same failure, and name it
    objects = unpack_variants(reply.body[0])
    for path, interfaces in objects.items():
        device = interfaces.get("org.bluez.Device1", {})
        if device.get("Address") == serial and device.get("Connected"):
            # BlueZ itself listens to the battery, so only the band's own services count.
            parts = [
                part.get("org.bluez.GattCharacteristic1", {}) for at, part in objects.items() if at.startswith(path)
            ]
            if any(part.get("Notifying") and part["UUID"].startswith("d506") for part in parts):
                raise SourceError(
                    f"The Myo {serial} is in use by another program", "Quit it, or the other muscleinput."
                )
            return BLEDevice(serial, device.get("Alias"), {"path": path, "props": device})
    return None
