import json
import re
import textwrap
from pathlib import Path

import jsonschema
import pytest
import yaml

from muscleinput.actions import Phase
from muscleinput.bindings.mapper import Mapper
from muscleinput.profiles.json_schema import schema_text
from muscleinput.profiles.loader import load_profile, parse_profile, shipped_profiles
from tests.profiles.playing import act

ROOT = Path(__file__).parents[2]
NAMES = ["desktop", "browser", "slides", "media", "mouse", "piano", "drums", "lamp", "drawing", "maps", "wrist"]
EXAMPLES = [
    pytest.param(textwrap.dedent(block), id=f"{page.name}-{number}")
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
    for number, block in enumerate(re.findall(r"```ya?ml\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL))
    if "bindings:" in block
]


@pytest.fixture(scope="module")
def editor():
    schema = json.loads(schema_text())
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


def as_an_editor_reads(text):
    """Editors read YAML 1.2, where `on` and `off` are words."""
    return yaml.safe_load(re.sub(r"(?<=: )(on|off)(?=[,}]| *$| +#)", r"'\1'", text, flags=re.MULTILINE))


def play(name, script):
    return act(Mapper(load_profile(name, folders=[])), script)


@pytest.mark.parametrize("name", NAMES)
def test_a_shipped_profile_suits_any_model_and_the_schema(name, editor):
    profile = load_profile(name, folders=[])
    assert profile.bindings
    assert not profile.needs_chords
    assert profile.lock.enabled is (name not in ("piano", "drums"))
    editor.validate(as_an_editor_reads(shipped_profiles()[name].read_text(encoding="utf-8")))


@pytest.mark.parametrize("text", EXAMPLES)
def test_every_profile_in_the_docs(text, editor):
    assert parse_profile(text).bindings
    editor.validate(as_an_editor_reads(text))


def test_the_docs_have_profiles():
    assert len(EXAMPLES) >= 5


def test_the_published_schema_is_current():
    published = json.loads((ROOT / "docs" / "profile.schema.json").read_text(encoding="utf-8"))
    assert published == json.loads(schema_text()), "Run: muscleinput check --schema > docs/profile.schema.json"


@pytest.mark.parametrize(
    "binding", ["{tap: ring}", "{tap: ring, kyes: a}", "{tap: ring, click: top}", "{tap: ring, cc: 128}"]
)
def test_the_schema_refuses_mistakes(binding, editor):
    assert not editor.is_valid(yaml.safe_load(f"bindings: [{binding}]"))


def test_desktop_taps_fire_at_the_press():
    assert [action.time for action in play("desktop", "thumb index middle ring little")] == [0, 0.2, 0.4, 0.6, 0.8]


def test_the_mouse_profile_does_the_whole_pointer_one_finger_at_a_time():
    script = "index middle ring little thumb 600 thumb thumb 600 thumb thumb thumb index thumb 600"
    actions = play("mouse", script + " +thumb 600 -thumb 100 middle ring index little index")
    assert [(action.kind, action.value) for action in actions if action.phase in (Phase.ONCE, Phase.START)] == [
        *(("move", way) for way in ("left", "up", "down", "right")),
        *(("click", "left"), ("click", "left"), ("drag", "left"), ("move", "left")),
        *(("layer", "wheel"), ("scroll", "up"), ("scroll", "down"), ("click", "middle"), ("click", "right")),
        *(("layer", "base"), ("move", "left")),
    ]
    assert [action.options["count"] for action in actions if action.kind == "click"] == [1, 2, 1, 1]


def test_a_harder_press_grows_the_brush_faster():
    assert len(play("drawing", "+ring:0.9 1000")) > 2 * len(play("drawing", "+ring:0.3 1000")) > 2
