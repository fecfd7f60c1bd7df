"""Use of the keyboard and mouse on Windows. Raw input names its device, and injected input has none.

A low-level hook would tell as much, but all input on the machine would then wait for Python's interpreter lock.
"""

from ctypes import Structure, byref, c_uint16, c_uint32, sizeof
from ctypes.wintypes import HANDLE, HWND, UINT, WPARAM

from muscleinput.desktop.activity import ActivityWatcher
from muscleinput.desktop.windows.messages import MessageWatcher, load

_HWND_MESSAGE, _WM_INPUT, _RIDEV_INPUTSINK, _RID_HEADER = -3, 0xFF, 0x100, 0x10000005
# Mouse, keyboard and touchpad. A precision touchpad's mouse events have no device, but its own reports do.
_USAGES = ((1, 2), (1, 6), (13, 5))


class _Device(Structure):
    _fields_ = (("page", c_uint16), ("usage", c_uint16), ("flags", c_uint32), ("target", HWND))


class _Header(Structure):
    _fields_ = (("kind", c_uint32), ("size", c_uint32), ("device", HANDLE), ("parameter", WPARAM))


class WindowsActivity(MessageWatcher, ActivityWatcher):
    def __init__(self) -> None:
        self._user32 = load("user32")
        super().__init__()

    def _watch(self) -> None:
        user32 = self._user32
        window = user32.CreateWindowExW(0, "STATIC", None, 0, 0, 0, 0, 0, _HWND_MESSAGE, None, None, None)
        try:
            devices = (_Device * len(_USAGES))(*(_Device(*usage, _RIDEV_INPUTSINK, window) for usage in _USAGES))
            if not (window and user32.RegisterRawInputDevices(devices, len(devices), sizeof(_Device))):
                raise OSError("Windows refused raw input")
            self._connected()
            while (message := self._next_message()) is not None:
                if message.message == _WM_INPUT and self._has_device(message.lParam):
                    self._used()
                user32.DispatchMessageW(byref(message))  # frees the input's data
        finally:
            user32.DestroyWindow(window)

    def _has_device(self, raw_input: int) -> bool:
        """Fetches the header alone, which does not hold the key."""
        header, size = _Header(), sizeof(_Header)
        self._user32.GetRawInputData(raw_input, _RID_HEADER, byref(header), byref(UINT(size)), size)
        return bool(header.device)


def open_activity() -> WindowsActivity:
    return WindowsActivity()
