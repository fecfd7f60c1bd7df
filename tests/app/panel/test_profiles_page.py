"""The Profiles page in a real browser."""

from playwright.sync_api import expect

from muscleinput.config.folders import config_folder
from muscleinput.desktop.focus import App

MARKUP = "<img src=x> & 'more': #1"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def finish(page, name):
    page.get_by_role("dialog").get_by_role("button", name=name, exact=True).click()
    expect(page.get_by_role("dialog")).to_have_count(0)


def test_a_profile_is_made_changed_and_deleted(start_panel, open_page):
    app = start_panel()
    app.engine.set_app(App("gedit", MARKUP)).result()
    page = open_page(app.link + "#profiles")
    press(page, "New profile")
    press(page, f"gedit {MARKUP}")
    page.get_by_label("Name", exact=True).fill(MARKUP)
    finish(page, "Create")
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    [file] = (config_folder() / "profiles").iterdir()

    press(page, "Change: Tap index")
    shortcut = page.get_by_label("Shortcut", exact=True)
    for way_out in ("Escape", "Tab"):
        press(page, "Record by pressing")
        page.keyboard.press(way_out)
        expect(shortcut).to_have_value("ctrl+tab")
    for keys, spelling in {"Space": "space", "Shift": "shift", "Alt+PageUp": "alt+page_up"}.items():
        press(page, "Record by pressing")
        page.keyboard.press(keys)
        expect(shortcut).to_have_value(spelling)
    finish(page, "Change")
    expect(page.get_by_role("button", name="Change: Tap index")).to_be_focused()
    press(page, "Change: Tap thumb")
    page.get_by_label("When I").select_option("Double tap")
    finish(page, "Change")
    press(page, "Remove: Double tap thumb")
    press(page, "Turn on: Tap thumb")
    press(page, "Turn off: Tap thumb")
    expect(page.get_by_role("button", name="Turn on: Tap thumb")).to_be_visible()
    press(page, "Add a binding")
    page.get_by_label("When I").select_option("Tap in a row")
    shortcut.fill("ctrl+nonsense")
    press(page, "Add")
    expect(page.get_by_role("dialog")).to_contain_text("not the name of a key")
    page.get_by_label("Do this").select_option("Scroll")
    finish(page, "Add")

    press(page, "YAML")
    area = page.get_by_label("The profile as YAML")
    text = area.input_value() + "  - hold: ring  # mine\n    osc: {to: 9000, address: /lamp}\n"
    area.fill(text.replace("hold", "hodl"))
    expect(page.get_by_role("button", name="Line 12")).to_be_visible()
    area.fill(text)
    press(page, "Form")
    press(page, "Change: Hold ring")
    page.get_by_label("Finger").select_option("Little")
    finish(page, "Change")
    press(page, "Test: Hold little")
    expect(page.get_by_role("dialog")).to_contain_text("dry run")
    finish(page, "Close")

    page.get_by_role("link", name="All profiles").click()
    expect(page.get_by_text("Unsaved changes", exact=True)).to_be_visible()
    page.get_by_role("link", name=MARKUP).click()
    expect(page.get_by_text("Not saved yet")).to_be_visible()
    file.write_text("name: From an editor\n")
    press(page, "Save")
    finish(page, "Save mine")
    assert file.read_text().split("bindings:\n")[1].splitlines() == [
        *("  - tap: index", "    keys: alt+page_up", "  - tap: thumb", "    unbind: true"),
        *(
            "  - sequence: [index, thumb]",
            "    scroll: down",
            "  - hold: little  # mine",
            "    osc: {to: 9000, address: /lamp}",
        ),
    ]
    assert app.get("/api/status")["profile"] == MARKUP

    press(page, "Delete")
    finish(page, "Delete")
    expect(page.get_by_text("None yet")).to_be_visible()
    assert not file.exists()

    page.get_by_role("link", name="Piano").click()
    press(page, "Customise")
    press(page, "Name and apps")
    press(page, f"gedit {MARKUP}")
    page.get_by_label("window's title").fill(MARKUP)
    finish(page, "Change")
    press(page, "Save")
    expect(page.get_by_text("Everything is saved")).to_be_visible()
    assert app.get("/api/status")["reason"] == f"it matches app 'gedit' and title '{MARKUP}'"
