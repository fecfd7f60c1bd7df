from contextlib import closing

from muscleinput.desktop.focus import App, open_focus
from tests.rigs import child_process, need_program, wait_until
from tests.rigs.focus import following
from tests.rigs.x11 import QUIET, x_server


def xterm(desktop, kind, instance, title):
    command = [need_program("xterm"), "-class", kind, "-name", instance, "-T", title, "-e", "cat"]
    return child_process(command, env=desktop.environment, **QUIET)


def test_focus_moves_between_two_windows_and_titles_change(desktop):
    editor, browser = App("editor", "Notes", ("edit",)), App("firefox-esr", "News", ("navigator", "firefox"))
    with following(open_focus()) as heard, xterm(desktop, "Editor", "edit", "Notes"):
        heard.ends_with(editor)
        with xterm(desktop, "firefox-esr", "Navigator", "News"):
            heard.ends_with(browser)
            window = desktop.run("xdotool", "getactivewindow").strip()
            desktop.run("xprop", "-id", window, "-f", "_NET_WM_NAME", "8u", "-set", "_NET_WM_NAME", "Météo ☀")
            heard.ends_with(App(browser.id, "Météo ☀", browser.other_ids))
            desktop.run("xdotool", "search", "--class", "Editor", "windowactivate")
            heard.ends_with(editor)


def test_a_window_that_was_there_first_is_found_and_its_end_is_noticed(desktop):
    with desktop.xterm(), following(open_focus()) as heard:
        wait_until(lambda: heard and heard[-1].id == "xterm")
        desktop.run("xdotool", "getactivewindow", "windowclose")
        heard.ends_unknown()


def test_a_vanished_window_is_unknown_and_no_failure(desktop):
    from Xlib import Xatom
    from Xlib.display import Display

    with following(focus := open_focus()) as heard, xterm(desktop, "One", "one", "1"), closing(Display()) as display:
        heard.ends_with(App("one", "1"))
        root = display.screen().root
        gone = root.create_window(0, 0, 1, 1, 0, 0)
        gone.destroy()
        root.change_property(display.get_atom("_NET_ACTIVE_WINDOW"), Xatom.WINDOW, 32, [gone.id])
        display.sync()
        heard.ends_unknown()
        assert not focus.reason


def test_with_no_window_manager_and_through_a_restart_of_the_server(loopback, monkeypatch):
    from Xlib import X
    from Xlib.display import Display

    def focus_a_nameless_child(name):
        display = Display()
        window = display.screen().root.create_window(0, 0, 9, 9, 0, 0)
        window.set_wm_class(name, name)
        window.change_property(display.get_atom("WM_NAME"), display.get_atom("STRING"), 8, b"caf\xe9")
        child = window.create_window(0, 0, 1, 1, 0, 0)
        window.map()
        child.map()
        child.set_input_focus(X.RevertToNone, X.CurrentTime)
        display.sync()
        return display

    with x_server() as name:
        monkeypatch.setenv("DISPLAY", name)
    with following(focus := open_focus()) as heard:
        for app in ("before", "after"):
            wait_until(lambda: "X server cannot be reached" in focus.reason)
            with x_server() as name:
                monkeypatch.setenv("DISPLAY", name)
                with closing(focus_a_nameless_child(app)):
                    heard.ends_with(App(app, "café"))
                    assert not focus.reason
            heard.ends_unknown()
