"""From a key's name to the keycodes that give it in an XKB layout, which X11 and Wayland both use."""

from collections.abc import Callable, Iterable, Sequence

from muscleinput.desktop.injection import missing_key

Find = Callable[[int, int], tuple[int, int] | None]  # from a keysym and a group to a keycode and its modifiers

SHIFT, CAPS_LOCK, LEVEL_THREE = 0x01, 0x02, 0x80  # xkeyboard-config puts AltGr on Mod5
_LEVEL_KEYS = {SHIFT: "shift", LEVEL_THREE: "altgr"}


def keycodes_for(key: str, keysyms: Callable[[str], Iterable[int]], find: Find, groups: Sequence[int]) -> list[int]:
    """In the order to press them, from the first of the groups that has the key."""
    for group in groups:
        for keysym in keysyms(key):
            if found := find(keysym, group):
                keycode, modifiers = found
                levels = [name for bit, name in _LEVEL_KEYS.items() if modifiers & bit and name != key]
                return [*(code for name in levels for code in keycodes_for(name, keysyms, find, groups)), keycode]
    raise missing_key(key)
