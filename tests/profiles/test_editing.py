"""A form's changes to a profile's text."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from muscleinput.common.document import parse_document
from muscleinput.errors import ProfileError
from muscleinput.profiles.editing.forms import new_profile, set_binding, set_settings, written_bindings
from muscleinput.profiles.loader import parse_profile, shipped_profiles

TEXT = """\
# Mine
Name:   Odd   # spaced
bindings:
    # first
    -   tap: Index   # why
        keys: 010
    # second
    - {press: ring, note: C4, velocity: {range: [30, 127]}}   # flow
    -
      text: |
        no
      hold: thumb

# the end
lock: no
"""
NEW = {"tap": "little", "keys": "#"}
FLOW = {"press": "ring", "note": "C4", "velocity": {"range": ["30", "127"]}}


def bindings_of(text, layer="base"):
    return written_bindings(parse_document(text, "test").data, layer)


@pytest.mark.parametrize(
    ("index", "fields", "before", "after"),
    [
        (0, {"tap": "Index", "keys": "ctrl+,"}, "010", "'ctrl+,'"),
        (0, {"hold": "ring", "keys": "010"}, "tap: Index", "hold: ring"),
        (0, {"tap": "Index", "keys": "010", "force": "hard"}, "010\n", "010\n        force: hard\n"),
        (0, None, "    -   tap: Index   # why\n        keys: 010\n", ""),
        (1, FLOW | {"note": "D4"}, "C4", "D4"),
        (1, {"press": "ring", "keys": "a"}, "note: C4, velocity: {range: [30, 127]}", "keys: a"),
        (2, {"hold": "thumb", "text": "a: b\n"}, "|\n        no", '"a: b\\n"'),
        (2, None, "    -\n      text: |\n        no\n      hold: thumb\n", ""),
        (None, NEW, "thumb\n", "thumb\n    - tap: little\n      keys: '#'\n"),
    ],
)
def test_only_the_changed_part_is_rewritten(index, fields, before, after):
    assert set_binding(TEXT, "base", index, fields) == TEXT.replace(before, after)


@pytest.mark.parametrize(
    "text",
    [
        *("", "# only this", "---\n", "name: x", "bindings:   # soon\nname: x\n", "bindings: []\n", "{name: x}\n"),
        *("bindings:\n- tap: ring\n  keys: a\n", "bindings: [{tap: ring, keys: a},]\n", "layers:\n  other:\n"),
    ],
)
@pytest.mark.parametrize("layer", ["base", "other"])
def test_a_binding_comes_and_goes_in_any_layout(text, layer):
    before = bindings_of(text, layer)
    added = set_binding(text, layer, None, NEW)
    assert bindings_of(added, layer) == [*before, NEW]
    assert added.count("#") == text.count("#") + 1
    assert bindings_of(set_binding(added, layer, len(before), None), layer) == before


@pytest.mark.parametrize("path", shipped_profiles().values(), ids=shipped_profiles())
def test_each_shipped_binding_can_take_another_finger(path):
    text = path.read_text()
    for index, fields in enumerate(bindings_of(text)):
        changed = fields | {next(iter(fields)): "snap"}
        result = set_binding(text, "base", index, changed)
        assert bindings_of(result)[index] == changed
        assert sum(old != new for old, new in zip(text.split("\n"), result.split("\n"), strict=True)) == 1


def test_a_change_that_would_reach_other_bindings_is_refused():
    text = "bindings:\n  - &one {tap: ring, keys: a}\n  - *one\n"
    with pytest.raises(ProfileError, match="in the YAML"):
        set_binding(text, "base", 0, {"tap": "ring", "keys": "b"})


def test_settings_change_in_place():
    text = "name: Old  # mine\nmatch:\n  app:\n    - one\n    - two\n  title: x\n"
    changed = set_settings(text, {"name": "No", "app": ["three"], "title": [], "lock": "true"})
    assert changed == "name: No  # mine\nmatch:\n  app: [three]\nlock: true\n"


@given(st.text(min_size=1, max_size=60).filter(str.strip) | st.sampled_from(["x\nbindings: []", "*a", "!!b", "[", "'"]))
def test_any_name_and_title_stay_text(words):
    profile = parse_profile(new_profile(words, "piano", {"title": [words]}))
    assert (profile.name, profile.match.title) == (words.strip(), (words.strip(),))
