"""Use of the keyboard and mouse on X11. XInput's raw events name their device, and injected ones come from XTEST's."""

import struct
from contextlib import closing

from Xlib.display import Display
from Xlib.ext import ge, xinput

from muscleinput.desktop.activity import ActivityWatcher
from muscleinput.errors import MuscleInputError

_RAW_EVENTS = xinput.RawKeyPressMask | xinput.RawKeyReleaseMask | xinput.RawMotionMask
_RAW_EVENTS |= xinput.RawButtonPressMask | xinput.RawButtonReleaseMask
_SOURCE_DEVICE = struct.Struct("=10xH")  # skips the master device, the time and the key


class X11Activity(ActivityWatcher):
    def _watch(self) -> None:
        with closing(Display()) as display:
            _subscribe(display)
            injectors = _injectors(display)
            self._connected()
            while True:
                while display.pending_events():
                    event = display.next_event()
                    if event.type != ge.GenericEventCode:
                        continue
                    if event.evtype == xinput.HierarchyChanged:
                        injectors = _injectors(display)
                    elif _SOURCE_DEVICE.unpack_from(event.data)[0] not in injectors:
                        self._used()
                self._wait(display)


def _subscribe(display: Display) -> None:
    if not display.has_extension(xinput.extname):
        raise MuscleInputError("The X server lacks XInput 2, so use of the keyboard and mouse cannot be seen.")
    # The library would ask for 2.0, whose raw events stop while a menu or a drag holds a grab.
    opcode = display.display.get_extension_major(xinput.extname)
    xinput.XIQueryVersion(display=display.display, opcode=opcode, major_version=2, minor_version=2)
    masks = [(xinput.AllMasterDevices, _RAW_EVENTS), (xinput.AllDevices, xinput.HierarchyChangedMask)]
    display.screen().root.xinput_select_events(masks)


def _injectors(display: Display) -> set[int]:
    """XTEST's devices, and the masters, which are the source when a program warps the pointer."""
    devices = display.xinput_query_device(xinput.AllDevices).devices
    masters = (xinput.MasterPointer, xinput.MasterKeyboard)
    return {device.deviceid for device in devices if "XTEST" in device.name or device.use in masters}


def open_activity() -> X11Activity:
    return X11Activity()
