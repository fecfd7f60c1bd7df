import pytest

from muscleinput.config.folders import config_folder
from muscleinput.errors import ProfileError
from muscleinput.profiles.library import Library


@pytest.fixture
def folder():
    path = config_folder() / "profiles"
    path.mkdir(parents=True)
    return path


def binding(keys):
    return f"bindings: [{{tap: index, keys: {keys}}}]"


def keys_of(library, key):
    return [binding.value for binding in library.catalog.profiles[key].bindings]


def settle(library):
    assert not library.refresh(())  # it might be half of a save
    assert library.refresh(())
    assert not library.refresh(())


def test_a_users_profile_hides_the_shipped_one_until_it_is_deleted(folder):
    library = Library()
    shipped = keys_of(library, "desktop")
    (folder / "Desktop.yml").write_text(binding("a"))
    (folder / ".#desktop.yaml").write_text("an editor's lock")
    settle(library)
    assert (keys_of(library, "desktop"), library.catalog.own, library.catalog.problems) == (["a"], {"desktop"}, {})
    (folder / "Desktop.yml").unlink()
    settle(library)
    assert keys_of(library, "desktop") == shipped


def test_a_broken_save_keeps_the_last_good_profile(folder):
    (folder / "mine.yaml").write_text(binding("a"))
    library = Library()
    (folder / "mine.yaml").write_text(binding("ctlr+b"))
    settle(library)
    assert keys_of(library, "mine") == ["a"]
    assert "mine.yaml:1" in library.catalog.problems["mine"]
    (folder / "mine.yaml").write_text(binding("tab"))
    settle(library)
    assert (keys_of(library, "mine"), library.catalog.problems) == (["tab"], {})


def test_one_that_never_loaded_yields_to_the_shipped_one_but_cannot_be_asked_for(folder):
    for name in ("desktop", "mine"):
        (folder / f"{name}.yaml").write_text("bindigs: []")
    library = Library()
    assert keys_of(library, "desktop")
    for name in ("desktop", "mine"):
        with pytest.raises(ProfileError, match=f"{name}.yaml:1"):
            library.include(name)


def test_a_given_file_and_its_parent_are_watched(tmp_path):
    (tmp_path / "parent.yaml").write_text(binding("a"))
    (tmp_path / "piano.yaml").write_text("extends: parent")
    library = Library()
    key = library.include(str(tmp_path / "piano.yaml"))
    (tmp_path / "parent.yaml").write_text(binding("tab"))
    settle(library)
    assert keys_of(library, key) == ["tab"]
    assert library.catalog.profiles["piano"].kinds >= {"note"}
    (tmp_path / "piano.yaml").unlink()
    settle(library)
    assert (keys_of(library, key), list(library.catalog.problems)) == (["tab"], [key])
