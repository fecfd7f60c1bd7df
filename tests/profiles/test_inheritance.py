import pytest

from muscleinput.bindings.mapper import Mapper
from muscleinput.errors import ProfileError
from muscleinput.profiles.loader import load_profile, parse_profile, shipped_profiles
from tests.profiles.playing import act, told

PARENT = """name: Parent
match: {app: Firefox}
lock: {idle: 5, wake: [ring, thumb]}
midi: {port: Synth}
longest_hold: 3
bindings: [{tap: index, keys: a}, {tap: ring, keys: b}, {tap: middle, keys: c}, {tap: thumb, keys: d}]
layers: {nav: [{tap: index, keys: x}]}
"""


@pytest.fixture
def load(tmp_path):
    def write_and_load(**files):
        for name, text in files.items():
            (tmp_path / f"{name}.yaml").write_text(text)
        return load_profile(tmp_path / f"{next(iter(files))}.yaml", folders=[])

    return write_and_load


def test_a_child_replaces_unbinds_and_adds(load):
    child = """extends: Parent
bindings:
  - {press: index, keys: e}
  - {tap: ring, unbind: true}
  - {tap: middle, force: hard, keys: f}
  - {tap: little, layer: nav}
"""
    actions = act(Mapper(load(child=child, parent=PARENT)), "index ring middle middle:1 thumb little index")
    assert told(actions) == "+e@0 -e@100 c@400 f@600 d@800 nav@1000 x@1200"


def test_settings_are_inherited_key_by_key_but_not_name_or_match(load):
    profile = load(child="extends: parent.yaml\nlock: {idle: 9}\nmidi: {channel: 2}", parent=PARENT)
    assert (profile.name, profile.match.app, profile.longest_hold) == ("child", (), 3)
    assert (profile.lock.enabled, profile.lock.idle, profile.lock.wake) == (True, 9, ("ring", "thumb"))
    assert (profile.midi.port, profile.midi.channel) == ("Synth", 2)
    assert [path.name for path in profile.files] == ["child.yaml", "parent.yaml"]


@pytest.mark.parametrize(
    ("text", "locks"),
    [("", False), ("lock: Yes", True), ("extends: desktop", True), ("extends: desktop\nlock: off", False)],
)
def test_which_profiles_lock(load, text, locks):
    assert load(child=text).lock.enabled is locks


def test_a_profile_can_extend_the_shipped_one_of_its_own_name(load):
    assert load(desktop="extends: desktop").files[1] == shipped_profiles()["desktop"]


def test_the_users_folder_comes_before_shipped_profiles(tmp_path):
    (tmp_path / "Piano.yml").write_text("name: Mine")
    assert load_profile("piano", folders=[tmp_path]).name == "Mine"


@pytest.mark.parametrize(
    ("files", "says"),
    [
        ({"a": "extends: a"}, r"a\.yaml:1: .*circle"),
        ({"a": "extends: b", "b": "name: B\nextends: a"}, r"b\.yaml:2: .*a.yaml extends b.yaml extends a.yaml"),
        ({"a": "extends: b", "b": "\nbindings: [{tap: indx, keys: a}]"}, r"b\.yaml:2: .*Did you mean 'index'"),
        ({"a": 'extends: "\\0"'}, r"a\.yaml:1: There is no profile"),
        ({f"p{n}": f"extends: p{n + 1}" for n in range(20)}, "Over 8"),
    ],
)
def test_mistakes_name_the_file_that_has_them(load, files, says):
    with pytest.raises(ProfileError, match=says):
        load(**files)


def test_what_a_profile_needs():
    profile = parse_profile(
        "stream: {lsl: hand}\n"
        "bindings: [{press: fist, layer: a}, {follow: curl_ring, cc: 1}, {tap: ring, lock: true}]\n"
        "layers: {a: [{tap: index, text: hi}]}"
    )
    assert (profile.kinds, profile.targets) == ({"lsl", "cc", "text"}, ["curl_ring"])
    assert (profile.names, profile.needs_chords) == (["fist", "ring", "index"], True)
