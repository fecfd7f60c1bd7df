import pytest

from muscleinput.errors import OutputError


@pytest.fixture
def window(desktop, outputs):
    outputs.prepare(["keys", "click"])
    with desktop.window() as window:
        yield window


def test_a_shortcut_brings_the_shift_that_its_key_needs(window, do):
    do("once", "keys", "primary++")
    assert window.strokes() == ["+Control_L", "+Shift_L", "+plus", "-plus", "-Shift_L", "-Control_L"]


def test_two_fingers_share_ctrl(window, do):
    do("start", "keys", "ctrl", "thumb")
    do("start", "keys", "ctrl+a", "index")
    do("stop", "keys", "ctrl", "thumb")
    do("once", "click", "right", "ring")
    do("stop", "keys", "ctrl+a", "index")
    assert window.strokes() == ["+Control_L", "+a", "+button3", "-button3", "-a", "-Control_L"]


def test_a_key_that_the_layout_lacks_sends_nothing_and_takes_nothing_away(window, do, outputs):
    do("start", "keys", "ctrl", "thumb")
    with pytest.raises(OutputError, match="no key for 'я'"):
        do("start", "keys", "ctrl+alt+я")
    do("stop", "keys", "ctrl+alt+я")
    assert list(outputs.status()) == ["keyboard"]
    do("once", "keys", "b")
    assert window.strokes() == ["+Control_L", "+b", "-b"]
    assert outputs.status() == {}


def test_closing_releases_keys_and_buttons(window, do, outputs):
    do("start", "keys", "shift")
    do("start", "click", "left")
    outputs.close()
    assert window.strokes() == ["+Shift_L", "+button1", "-button1", "-Shift_L"]
    with pytest.raises(OutputError, match="not open"):
        do("start", "keys", "shift")


def test_a_failing_output_leaves_the_others_working(desktop, do, outputs):
    with pytest.raises(OutputError, match="MIDI"):
        outputs.prepare(["note", "click"], midi_port="No such synthesiser")
    with desktop.window() as window:
        with pytest.raises(OutputError, match="MIDI"):
            do("once", "note", "C4", port="No such synthesiser")
        do("once", "click", "middle")
        assert window.strokes() == ["+button2", "-button2"]
    assert list(outputs.status()) == ["midi"]
