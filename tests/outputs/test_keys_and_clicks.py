import pytest

from muscleinput.errors import OutputError
from tests.rigs import wait_until
from tests.rigs.actions import needing


@pytest.fixture
def window(desktop, outputs):
    outputs.prepare(needing("keys", "click"))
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
        outputs.prepare(needing("note", "click", port="No such synthesiser"))
    with desktop.window() as window:
        with pytest.raises(OutputError, match="MIDI"):
            do("once", "note", "C4", port="No such synthesiser")
        do("once", "click", "middle")
        assert window.strokes() == ["+button2", "-button2"]
    assert list(outputs.status()) == ["midi"]


@pytest.mark.parametrize(("layout", "extra"), [("us", "~"), ("de", "ßÄ€"), ("fr", "éù€")])
def test_long_text_and_the_keys_after_it_arrive_in_order(desktop, outputs, do, layout, extra):
    text = f"Lazy Quartz, 19 @ w/m: {extra} " * 6
    outputs.prepare(needing("text"))
    with desktop.layout(layout), desktop.xterm() as typed:
        with outputs.ledger.lock:  # keeps the typing thread out, so these calls cannot have waited for it
            do("once", "text", text)
            do("once", "keys", "ctrl+a")
            do("once", "keys", "ctrl+y")
            do("once", "text", "1\r\n")
        wait_until(lambda: typed().endswith("\r"))
        assert typed() == text + "\x01\x191\r"
        wait_until(lambda: not outputs.ledger.held)


def test_releasing_everything_drops_what_waits(window, do, outputs):
    with outputs.ledger.lock:
        do("once", "text", "a" * 1000)
        do("start", "keys", "ctrl")
        outputs.release_all()
    do("once", "keys", "b")
    assert window.strokes() == ["+a", "-a"] * 32 + ["+b", "-b"]


def test_text_that_the_layout_cannot_finish_is_not_begun(window, do):
    with pytest.raises(OutputError, match="no key for 'я'"):
        do("once", "text", "a" * 100 + "я")
    assert window.strokes() == []


def test_a_waiting_key_that_fails_is_reported_and_the_rest_go_on(window, do, outputs):
    with outputs.ledger.lock:
        do("once", "keys", "ctrl", duration=0.01)
        do("once", "keys", "я")
        do("once", "click", "left")
    wait_until(lambda: not outputs.ledger.held)
    assert window.strokes() == ["+Control_L", "-Control_L", "+button1", "-button1"]
    assert "no key for" in outputs.status()["input"]


def test_a_long_press_of_a_plain_key_holds_nothing_up(window, do, outputs):
    do("once", "keys", "w", duration=600)
    do("once", "keys", "space", duration=0.01)
    wait_until(lambda: outputs.ledger.held == (("keyboard", "w"),))
    outputs.release_all()
    assert window.strokes() == ["+w", "+space", "-space", "-w"]


def test_a_full_queue_turns_keys_away_but_not_releases(window, do):
    do("once", "keys", "ctrl", duration=600)
    with pytest.raises(OutputError, match="faster"):
        for _ in range(1000):
            do("once", "keys", "a")
    do("stop", "keys", "b")
    assert window.strokes() == ["+Control_L"]


def test_media_keys(window, do):
    do("once", "keys", "play_pause")
    do("once", "keys", "volume_up")
    assert window.strokes()[::2] == ["+XF86AudioPlay", "+XF86AudioRaiseVolume"]
