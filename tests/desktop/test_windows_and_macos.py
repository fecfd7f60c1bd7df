"""Neither system is at hand, so these check our logic against stand-ins for their layout calls and for pynput."""

from types import SimpleNamespace

import pytest

from muscleinput.desktop.macos import injection as macos
from muscleinput.desktop.pynput_injector import PynputInjector
from muscleinput.desktop.windows import injection as windows
from muscleinput.errors import OutputError


def user32(scans):
    return SimpleNamespace(
        GetForegroundWindow=lambda: "window",
        GetWindowThreadProcessId=lambda window, _: {"window": "thread"}[window],
        GetKeyboardLayout=lambda thread: {"thread": scans}[thread],
        VkKeyScanExW=lambda character, layout: layout.get(character, -1),
    )


def injector_on(find_character, sent, check_allowed=lambda: None):
    keyboard = SimpleNamespace(
        Controller=lambda: SimpleNamespace(touch=lambda code, down: sent.append((code, down))),
        Key=SimpleNamespace(shift="SHIFT", ctrl="CTRL"),
        KeyCode=SimpleNamespace(from_vk=int),
    )
    pynput = SimpleNamespace(keyboard=keyboard, mouse=SimpleNamespace(Controller=object))
    return PynputInjector(pynput, find_character, check_allowed)


def test_windows_reads_modifiers_from_the_focused_layout():
    german = user32({"/": 0x137, "@": 0x651})
    assert windows.find_character(german, "/", False) == (["shift"], 0x37)
    assert windows.find_character(german, "@", False) == (["ctrl", "alt"], 0x51)


def test_windows_has_latin_shortcuts_on_a_cyrillic_layout():
    assert windows.find_character(user32({}), "c", True) == ([], 0x43)
    assert windows.find_character(user32({}), "c", False) is None


def test_macos_finds_levels_and_passes_over_the_keypad():
    keys = {(24, 0): "=", (24, 2): "+", (69, 0): "+", (8, 0): "я", (8, 1): "c"}
    layout = macos.Layout(lambda keycode, state: keys.get((keycode, state), ""))
    assert layout.find_character("+", True) == (["shift"], 24)
    assert layout.find_character("c", True) == ([], 8)
    assert layout.find_character("c", False) is None


def test_macos_notices_withdrawn_trust():
    services = SimpleNamespace(AXIsProcessTrusted=lambda: False)
    injector = injector_on(None, [], lambda: macos.check_trust(services))
    with pytest.raises(OutputError, match=r"Accessibility.*add it again"):
        injector.check_keys(["ctrl"])


def test_a_held_shift_outlasts_a_character_that_needs_it():
    sent = []
    injector = injector_on(lambda *_: (["shift"], 24), sent)
    injector.key_down("shift")
    injector.key_down("+")
    injector.key_up("+")
    assert sent == [("SHIFT", True), (24, True), (24, False)]


@pytest.mark.parametrize("key", ["insert", "é"])
def test_a_missing_key_is_reported(key):
    with pytest.raises(OutputError, match=f"no key for '{key}'"):
        injector_on(lambda *_: None, []).check_keys([key])
