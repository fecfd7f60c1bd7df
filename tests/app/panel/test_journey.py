"""A new user's whole way: the real app, a real browser and a real window, with the simulated arm as the wearer."""

from pathlib import Path

from playwright.sync_api import expect

from muscleinput.app.remote import Remote
from muscleinput.model_file.archive import load_model
from tests.rigs import wait_until
from tests.rigs.wearer import IN_A_CHILD, play

SHORTCUT = ["+Control_L", "+k", "-k", "-Control_L"]


def click(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()


def see(page, text):
    expect(page.get_by_text(text).first).to_be_visible()


def set_up(page, app):
    page.get_by_label("Address").fill("sim:speed=8")
    click(page, "Connect")
    see(page, "Every electrode has good contact")
    click(page, "Continue")
    click(page, "Start calibration")
    see(page, "Saved and in use")
    click(page, "Continue")
    play(page, "Tap index", app.status)
    see(page, "Index, force")
    click(page, "Finish")
    see(page, "You are set up")


def tune(page):
    """Gives the index finger's new threshold."""
    click(page, "Tune", "link")
    slider = page.get_by_label("Index threshold")
    threshold = (int(slider.input_value()) - 1) / 100
    slider.press("ArrowLeft")
    page.get_by_role("button", name="Save").click()
    see(page, "Saved.")
    return threshold


def bind_a_shortcut(page):
    click(page, "Profiles", "link")
    click(page, "New profile")
    click(page, "notes Shopping list")
    click(page, "Create")
    click(page, "Add a binding")
    page.get_by_label("Finger").select_option("Index")
    click(page, "Record by pressing")
    page.keyboard.press("Control+k")
    click(page, "Add")
    click(page, "Save")
    see(page, "Everything is saved")


def test_from_the_first_run_to_a_shortcut_in_a_window(desktop, start_app, opened, open_page):
    app = start_app("--no-tray", before=IN_A_CHILD)
    page = open_page("about:blank")
    # The one stand-in: a search would reach this computer's own radio and serial ports.
    page.route("**/api/bands/search", lambda search: search.fulfill(json={"found": [], "problems": {}}))
    page.goto(wait_until(opened)[0])  # a first run opens the browser by itself
    set_up(page, app)
    threshold = tune(page)
    assert load_model(Path(app.status()["model"])).thresholds["index"] == threshold

    with desktop.window() as window:
        desktop.run("xdotool", "getwindowfocus", "set_window", "--classname", "notes", "--class", "Notes")
        desktop.run("xdotool", "getwindowfocus", "set_window", "--name", "Shopping list")
        wait_until(lambda: (app.status()["app"] or {}).get("title") == "Shopping list")
        bind_a_shortcut(page)
        status = app.reaches(profile="Notes", reason="it matches app 'notes'", state="locked")

        click(page, "Test: Tap index")
        see(page, "Sent.")
        wait_until(lambda: len(window.so_far()) >= len(SHORTCUT))
        click(page, "Close")

        Remote.find().post("/api/lock")
        # One cue for all four taps, so that the lock cannot close between them on a slow machine.
        Remote.find().post("/api/simulator", name=",".join([*status["wake"], "index"]))
        wait_until(lambda: len(window.so_far()) >= 2 * len(SHORTCUT))
        assert window.strokes() == 2 * SHORTCUT

    page.close()
    Remote.find().post("/api/quit")
    app.ends()
