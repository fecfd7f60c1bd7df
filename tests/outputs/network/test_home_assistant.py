import pytest

from muscleinput.outputs.network import web
from tests.rigs import wait_until
from tests.rigs.smart_home import home_assistant


@pytest.fixture(scope="module")
def core(loopback, tmp_path_factory):
    with home_assistant(tmp_path_factory.mktemp("core")) as core:
        yield core


@pytest.fixture
def desk(core, store):
    store("home_assistant", core.url, core.token)

    def state():
        light = web.request(
            "GET", f"{core.url}/api/states/light.desk", {"authorization": f"Bearer {core.token}"}
        ).json()
        return light["state"], light["attributes"]["brightness"]

    return state


def test_services_and_lights(desk, bind, outputs):
    follow, toggle, brighter = bind(
        "home_assistant: {service: light.turn_on, entity: light.desk, data: {brightness_pct: '{percent}'}}",
        "home_assistant: {light: light.desk, power: toggle}",
        "home_assistant: {light: light.desk, dim: up}",
    )
    for percent in range(100, 19, -1):
        follow("update", level=percent / 100)
    wait_until(lambda: desk() == ("on", 51))
    brighter(level=1.0)
    wait_until(lambda: desk() == ("on", 102))
    toggle()
    wait_until(lambda: desk()[0] == "off")
    assert outputs.status() == {}


def test_unknown_entities_and_services_are_problems(desk, bind, problem):
    _, in_data, no_service = bind(
        "home_assistant: {service: light.toggle, entity: light.dsek}",
        "home_assistant: {service: light.toggle, data: {entity_id: [light.hall]}}",
        "home_assistant: {service: light.explode}",
    )
    problem("no entity 'light.dsek'")
    in_data()
    problem("no entity 'light.hall'")
    no_service()
    problem("no service 'light.explode'")


def test_a_wrong_token_is_told_but_not_shown(core, store, bind, problem):
    store("home_assistant", core.url, "hunter2")
    bind("home_assistant: {light: light.desk, power: on}")
    assert "hunter2" not in problem("not allowed")


def test_a_missing_token_says_what_to_run(bind, problem):
    bind("home_assistant: {light: light.desk, power: on}")
    problem("muscleinput secret home_assistant --address")


def test_fingers_appear_as_triggers_and_fire(core, store, bind, outputs, pressed):
    store("mqtt", f"mqtt://127.0.0.1:{core.broker}", "")
    bind(stream="mqtt: arm")
    wait_until(lambda: core.said().count("attached arm") == 10)

    def tap():  # Home Assistant subscribes a moment after it attaches
        outputs.observe(pressed)
        outputs.release_all()
        return "fired arm index button_short_press" in core.said()

    wait_until(tap)
    assert "fired arm thumb" not in core.said()
