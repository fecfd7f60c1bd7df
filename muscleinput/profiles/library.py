"""The profiles on disk: the user's over the shipped ones, read again when a file changes."""

import os
import threading
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from muscleinput.config.folders import config_folder
from muscleinput.errors import ProfileError
from muscleinput.profiles.choice import Catalog
from muscleinput.profiles.loader import find_profile, load_profile, profiles_in, shipped_profiles
from muscleinput.profiles.schema import Profile

_Stamps = dict[Path, tuple[int, ...] | None]


class Library:
    """`catalog` is a snapshot. A file that stops loading keeps its last good profile there, and adds a problem."""

    def __init__(self, gestures: Collection[str] = ()) -> None:
        self.folder = config_folder() / "profiles"
        self.catalog = Catalog({})
        self._gestures = gestures
        self._shipped = shipped_profiles()
        self._given: dict[str, Path] = {}
        self._loaded: _Stamps = {}
        self._seen: _Stamps = {}
        self._loading = threading.Lock()  # the watcher's thread and the panel's both load
        self._load()

    def include(self, spec: str) -> str:
        """The key of the profile that a file or a name stands for, which must load. A file is watched from now on."""
        if not os.path.isfile(os.path.expanduser(spec)):  # noqa: PTH111, PTH113 - unlike Path's, these never raise
            with suppress(ProfileError):
                return self._check_loads(self.catalog.find(spec))
            self._check_loads(spec.casefold())
        path = find_profile(spec).absolute()
        key = _key(path)
        if self._paths().get(key, path) != path:
            key = str(path)  # it must not take the place of its namesake
        self._given[key] = path
        self._load()
        return self._check_loads(key)

    def refresh(self, gestures: Collection[str]) -> bool:
        """Whether `catalog` is new. A change must stand from one call to the next, lest half a save be read."""
        before, self._seen = self._seen, self._stamps()
        if self._seen != before or (self._seen == self._loaded and gestures == self._gestures):
            return False
        self.reload(gestures)
        return True

    def reload(self, gestures: Collection[str]) -> None:
        """At once, for whoever knows that a save is whole."""
        with self._loading:
            self._gestures = gestures
            self._load()

    def _check_loads(self, key: str) -> str:
        if key in self.catalog.problems:
            raise ProfileError(self.catalog.problems[key])
        return key

    def _load(self) -> None:
        stamps = self._stamps()  # before reading, so that a save meanwhile is noticed
        paths, profiles, problems = self._paths(), {}, {}
        for key, path in paths.items():
            try:
                profiles[key] = load_profile(path, gestures=self._gestures)
            except ProfileError as error:
                problems[key] = str(error)
                if fallback := self._fallback(key):
                    profiles[key] = fallback
        own = frozenset(key for key, path in paths.items() if path != self._shipped.get(key))
        self.catalog = Catalog(profiles, own, problems)
        self._loaded = {path: stamps.get(path, stamp) for path, stamp in self._stamps().items()}

    def _fallback(self, key: str) -> Profile | None:
        if key in self.catalog.profiles:
            return self.catalog.profiles[key]
        with suppress(KeyError, ProfileError):
            return load_profile(self._shipped[key], gestures=self._gestures, folders=())
        return None

    def _paths(self) -> dict[str, Path]:
        return self._shipped | {_key(path): path for path in _visible_in(self.folder)} | self._given

    def _stamps(self) -> _Stamps:
        files = {file for profile in self.catalog.profiles.values() for file in profile.files}
        for key in self._given.keys() & self.catalog.problems.keys():  # the fault may lie in a new parent
            files.update(_visible_in(self._given[key].parent))
        return {path: file_stamp(path) for path in (*self._paths().values(), *files)}


def _key(path: Path) -> str:
    return path.stem.casefold()


def _visible_in(folder: Path) -> list[Path]:
    """Hidden files are editors' drafts and locks."""
    return [path for path in profiles_in(folder).values() if not path.name.startswith(".")]


def file_stamp(path: Path) -> tuple[int, ...] | None:
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_mtime_ns, found.st_ctime_ns, found.st_size, found.st_ino
