"""Injection on Wayland: by the desktop's RemoteDesktop portal where it has one, or else by the kernel's uinput.

The portal comes first because it needs no set-up, and the desktop knows which of several layouts is active.
"""

from muscleinput.desktop.injection import Injector
from muscleinput.desktop.wayland.keymap import current_keymap
from muscleinput.desktop.wayland.portal import PortalInjector
from muscleinput.desktop.wayland.portal_session import has_portal
from muscleinput.desktop.wayland.uinput import UinputInjector
from muscleinput.desktop.wayland.uinput_device import VirtualDevice, open_uinput


def open_injector() -> Injector:
    return PortalInjector() if has_portal() else UinputInjector(VirtualDevice())


def describe_route() -> str:
    """How keys would be sent. Makes no device, and shows no dialog."""
    if has_portal():
        return "Keys and clicks go through the RemoteDesktop portal. The desktop asks for your permission at first."
    open_uinput().close()
    keymap = current_keymap()
    if keymap is None:
        return "Clicks and named keys go through uinput. Characters cannot: the compositor tells no keyboard layout."
    first, *others = keymap.layouts
    caveat = " Characters come out wrong while another of your layouts is active." if others else ""
    return f"Keys and clicks go through uinput, in the layout {first!r}.{caveat}"
