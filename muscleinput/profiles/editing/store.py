"""The user's profiles folder, for an editor that must reach nothing outside it and lose nothing in it."""

import hashlib
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from muscleinput.common.document import MAX_BYTES
from muscleinput.common.files import atomic_write
from muscleinput.common.text import decode_text
from muscleinput.errors import ProfileError
from muscleinput.profiles.choice import AUTO
from muscleinput.profiles.loader import profiles_in, shipped_profiles

COPIES = "deleted"  # a folder within, where no profile is looked for
MAX_STEM = 40
_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)[\d¹²³]")  # Windows opens these whatever the folder and suffix


class ChangedMeanwhileError(ProfileError):
    """The file is not the one that was opened."""


@dataclass(frozen=True)
class Stored:
    path: Path
    data: bytes
    own: bool

    @property
    def text(self) -> str:
        return decode_text(self.data).replace("\r\n", "\n")

    @property
    def version(self) -> str:
        return hashlib.sha256(self.data).hexdigest()[:16]


class Store:
    """Keys are the catalog's. One is only ever looked up among the files that are there, or checked to be plain."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def own(self) -> dict[str, Path]:
        return {path.stem.casefold(): path for path in profiles_in(self.folder).values() if path.name[0] != "."}

    def holds(self, path: Path) -> bool:
        """False for a link that leads out."""
        try:
            return path.resolve().is_relative_to(self.folder.resolve())
        except (OSError, RuntimeError):  # links in a circle
            return False

    def path(self, key: str) -> Path:
        """Where the user's own profile is, or would be."""
        path = self.own().get(key)
        if path is None and key != _stem(key):
            raise _missing(key)
        return self._inside(path or self.folder / f"{key}.yaml")

    def read(self, key: str) -> Stored:
        own = key in self.own()
        path = self.path(key) if own else shipped_profiles().get(key)
        if path is None:
            raise _missing(key)
        with _explained(path), path.open("rb") as file:
            stored = Stored(path, file.read(MAX_BYTES + 1), own)
        if len(stored.data) > MAX_BYTES:
            raise ProfileError(f"{path.name} is over {MAX_BYTES // 1024} KB", "Check that it is a profile.")
        return stored

    def free_key(self, name: str) -> str:
        """A file name that is safe on every system, and that hides no other profile."""
        stem = _stem(name)
        keys = (stem if number == 1 else f"{stem[: MAX_STEM - 5].strip('-')}-{number}" for number in count(1))
        taken = {*shipped_profiles(), *(path.stem.casefold() for path in self.folder.glob("*"))}
        return next(key for key in keys if key not in taken)

    def write(self, key: str, text: str, version: str | None, *, replace: bool = False) -> None:
        """`version` is the one that was opened, or None for a new file. `replace` takes any other, keeping a copy."""
        path, old = self.path(key), self.read(key) if key in self.own() else None
        if (old.version if old else None) != version:
            if not replace:
                raise ChangedMeanwhileError(f"{path.name} was changed elsewhere meanwhile", "Open it again.")
            if old:
                self._keep_copy(old)
        data = (text.replace("\n", "\r\n") if old and "\r\n" in decode_text(old.data) else text).encode()
        if len(data) > MAX_BYTES:
            raise ProfileError(f"The profile is over {MAX_BYTES // 1024} KB", "Shorten it.")
        with atomic_write(path, binary=True) as file:
            file.write(data)

    def delete(self, key: str) -> Path:
        """Gives the path of the copy that is kept."""
        stored = self.read(key)
        if not stored.own:
            raise ProfileError("A shipped profile cannot be deleted", "Customise it instead.")
        copy = self._keep_copy(stored)
        with _explained(stored.path):
            stored.path.unlink()
        return copy

    def _keep_copy(self, stored: Stored) -> Path:
        stem = f"{stored.path.stem[:MAX_STEM]}-{time.strftime('%Y-%m-%d')}"
        paths = (self._inside(self.folder / COPIES / f"{stem}-{number}.yaml") for number in count(1))
        copy = next(path for path in paths if not path.exists())
        with atomic_write(copy, binary=True) as file:
            file.write(stored.data)
        return copy

    def _inside(self, path: Path) -> Path:
        if not self.holds(path):
            raise ProfileError(f"{path.name} leads out of the profiles folder", "Change it in a text editor.")
        return path


def _stem(name: str) -> str:
    stem = re.sub(r"[\W_]+", "-", name.casefold())[:MAX_STEM].strip("-") or "profile"
    return f"my-{stem}" if stem == AUTO or _DEVICES.fullmatch(stem) else stem


def _missing(key: str) -> ProfileError:
    return ProfileError(f"There is no profile '{key[:MAX_STEM]}' in the profiles folder", "Choose one from the list.")


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ProfileError(f"Cannot use {path}: {error.strerror}", "Check its permissions.") from error
