import pytest

from muscleinput.errors import ProfileError
from muscleinput.profiles.loader import parse_profile


def value(line):
    return parse_profile(f"bindings:\n- tap: index\n  {line}\n").bindings[0].value


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("lifx: {light: 12:34:56:01:02:03, power: ON}", {"light": "12:34:56:01:02:03", "power": "on"}),
        ("hue: {light: Desk, color: Red}", {"light": "Desk", "color": "#ff0000"}),
        (
            "home_assistant: {service: a.b, data: {n: 5, code: 010, rgb: [1, 2.5], x: no}}",
            {"service": "a.b", "data": {"n": 5, "code": "010", "rgb": [1, 2.5], "x": "no"}},
        ),
        ("run: [echo, 010]", ["echo", "010"]),
    ],
)
def test_values(line, expected):
    assert value(line) == expected


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("lifx: {light: Desk}", "Add 'power' or"),
        ("lifx: {color: gren}", "Did you mean 'green'"),
        ("lifx: {dim: up, power: on}", "does not go with"),
        ("hue: {power: on}", "Add 'light'"),
        ("home_assistant: {service: ../states}", "not a service"),
        ("mqtt: {topic: a/+}", "not a topic"),
        ("mqtt: {topic: a, payload: {level}}", "single quotes"),
        ("http: file:///notes.txt", "not valid"),
        ("http: {url: 'http://127.0.0.1', headers: {Host: other}}", "cannot be sent"),
        ("osc: {to: 70000, address: /a}", "not a port"),
        ("run: echo hello", "takes a list"),
    ],
)
def test_mistakes(line, advice):
    with pytest.raises(ProfileError, match=f"profile:3: .*{advice}"):
        value(line)
