import pytest

from muscleinput.config.settings import SettingsError, load_settings, settings_path, update_settings


def saved(text, encoding="utf-8"):
    path = settings_path()
    path.parent.mkdir(parents=True)
    path.write_bytes(text.encode(encoding))
    return path


def test_defaults_then_a_change():
    assert load_settings().myo is None
    assert not settings_path().exists()
    update_settings(myo="12:34:56:12:34:56")  # unquoted, YAML would take it for a number
    assert load_settings().myo == "12:34:56:12:34:56"
    assert settings_path().read_text().startswith("version: 1\n")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_comments_and_unknown_keys_are_kept(encoding):
    path = saved("# Zoë's\nversion: 1\nmyo: old  # left arm\nlater: [1, 2]\n", encoding)
    update_settings(myo="new")
    assert path.read_text("utf-8") == "# Zoë's\nversion: 1\nmyo: new  # left arm\nlater: [1, 2]\n"


@pytest.mark.parametrize("text", ["{later: 1}", "myo:\nlater: 1", "  later: 1\n...\n", "myo: a\nmyo: b\nlater: 1"])
def test_any_layout_can_be_changed(text):
    path = saved(text)
    update_settings(myo="new")
    assert load_settings().myo == "new"
    assert "later: 1" in path.read_text()


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("# mine\n{version: 1, myo: old}\n# end\n", "# mine\nversion: 1\nmyo: 'no'\n# end\n"),
        (
            "{\n  version: 1,\n  myo: old,  # left arm\n  # soon\n  later: '# text'\n}  # end\n",
            "version: 1\n# left arm\nmyo: 'no'\n# soon\nlater: '# text'\n# end\n",
        ),
        ("# mine\n---\nversion: 1\nmyo: old # left\n", "# mine\nversion: 1\nmyo: 'no' # left\n"),
        ("# only this", "# only this\nversion: 1\nmyo: 'no'\n"),
        ("version: 1\nmyo: a # first\nmyo: b # second\n", "version: 1\n# first\n# second\nmyo: 'no'\n"),
        (
            'version: 1\n\nallow_programs: yes  # mine\nmodel: "a b"\nlater:\n  - 010\n',
            "version: 1\n\nallow_programs: yes  # mine\nmodel: \"a b\"\nlater:\n  - 010\nmyo: 'no'\n",
        ),
        ("version: 1\r\nmyo: older # left\r\n# end\r\n", "version: 1\nmyo: 'no'  # left\n# end\n"),
    ],
)
def test_no_layout_loses_a_comment(before, after):
    path = saved(before)
    update_settings(myo="no")
    assert path.read_text() == after
    assert load_settings().myo == "no"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("version: 1\nmyo: a: b", "settings.yaml:2"),
        ("- a", "name: value"),
        ("myo: 12:34:56:12:34:56", "'myo' should be text, in quotes"),
        ("version: 2", "newer"),
        ("day: 2020-13-45", "not valid YAML"),
        ("myo: \x01", "not valid YAML"),
    ],
)
def test_a_damaged_file_is_explained_and_left_alone(text, cause):
    path = saved(text)
    for use in (load_settings, lambda: update_settings(myo="new")):
        with pytest.raises(SettingsError, match=cause):
            use()
    assert path.read_text() == text


@pytest.mark.parametrize("change", [{"mio": "a"}, {"myo": 5}])
def test_a_wrong_change_writes_nothing(change):
    with pytest.raises(SettingsError, match="myo"):
        update_settings(**change)
    assert not settings_path().exists()
