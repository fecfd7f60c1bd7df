"""Set up, Calibrate and Practice in a real browser, on the simulated arm."""

import pytest
from playwright.sync_api import expect

from muscleinput.app.panel.routes import bands
from muscleinput.sources.base import Found
from muscleinput.sources.discovery import Survey
from tests.rigs import wait_until
from tests.rigs.wearer import make_repeatable, play


@pytest.fixture(autouse=True)
def a_band_in_reach(monkeypatch):
    """The search itself is tested with the sources. Here it must not reach this computer's own radio."""
    survey = Survey([Found("sim:speed=8", "<b>Test band</b>")], {"myo": "No Bluetooth adapter was found."})
    monkeypatch.setattr(bands, "discover", lambda _: survey)


def test_first_run_then_practice_and_keys(start_panel, open_page, monkeypatch):
    make_repeatable(monkeypatch.setattr)
    app = start_panel()
    page = open_page(app.link)

    def click(name, role="button"):
        page.get_by_role(role, name=name, exact=True).click()

    def see(text):
        expect(page.locator("#page").get_by_text(text).first).to_be_visible()

    def status():
        return app.get("/api/status")

    see("Choose your band")
    click("Use <b>Test band</b>")
    see("Every electrode has good contact")
    click("Continue")
    see("Teach it your taps")
    for finger in ("Thumb", "Little"):
        page.get_by_role("checkbox", name=finger).first.uncheck()
    click("Start calibration")
    see("Tap ")
    see("Saved and in use")
    click("Continue")
    play(page, "Tap index", status)
    see("Index, force")
    play(page, "Play the wake pattern", status)
    see("This is how you unlock")
    assert (app.engine.status().actions, app.engine.locked) == (0, True)
    click("Finish")
    see("You are set up")
    click("Play the wake pattern")
    wait_until(lambda: not app.engine.locked)

    click("Practise", "link")
    click("Start practice")
    see("right taps per minute")

    click("Calibrate", "link")
    see("In use")
    page.get_by_label("Computer keys").check()
    click("Start calibration")
    see("0 keys heard")
    page.keyboard.press("j")
    see("1 key heard")
    page.keyboard.press("Escape")
    see("Cancelled")
    assert app.engine.status().quiet == ()
