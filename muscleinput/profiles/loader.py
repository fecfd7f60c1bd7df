"""Find and read a profile. Every mistake is told as `file:line: cause. remedy`."""

import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from muscleinput.errors import ProfileError, did_you_mean
from muscleinput.files import shipped
from muscleinput.profiles.document import Document, parse_document
from muscleinput.profiles.schema import Profile
from muscleinput.profiles.values import Mistake
from muscleinput.text import decode_text

MAX_BYTES = 256 * 1024
MAX_MISTAKES = 10  # told at once


def shipped_profiles() -> dict[str, Path]:
    return {path.stem: path for path in sorted(shipped("mappings").glob("*.yaml"))}


def find_profile(spec: str | Path) -> Path:
    """`spec` is a file's path or, where there is no such file, a shipped profile's name."""
    path, names = Path(spec), shipped_profiles()
    # Unlike Path's methods, these never raise, and ~nobody is left as it is.
    expanded = os.path.expanduser(path)  # noqa: PTH111
    exists, is_folder = os.path.exists(expanded), os.path.isdir(expanded)  # noqa: PTH110, PTH112
    if exists and not is_folder:
        return Path(expanded)
    name = str(spec).lower()
    if name in names:
        return names[name]
    if is_folder:
        raise ProfileError(f"{spec}: This is a folder", "Name a profile's file.")
    raise ProfileError(
        f"{spec}: There is no such file or shipped profile",
        f"Check the path, or name a shipped profile. {did_you_mean(path.stem, names)}",
    )


def load_profile(spec: str | Path, *, gestures: Collection[str] = ()) -> Profile:
    """`gestures` are names known to be real, however like a finger's they look."""
    path = find_profile(spec)
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise ProfileError(f"{path}: Cannot read it: {error.strerror}", "Check its permissions.") from error
    if len(data) > MAX_BYTES:
        raise ProfileError(f"{path}:1: The file is over {MAX_BYTES // 1024} KB", "Check that it is a profile.")
    return parse_profile(decode_text(data), str(path), gestures=gestures)


def parse_profile(text: str, origin: str = "profile", *, gestures: Collection[str] = ()) -> Profile:
    """A profile with no `name` takes that of `origin`, its file."""
    document = parse_document(text, origin)
    try:
        profile = Profile.model_validate(document.data, context={"gestures": gestures})
    except ValidationError as error:
        mistakes = list(dict.fromkeys(_describe(detail, document) for detail in error.errors()))
        raise ProfileError("\n".join(mistakes[:MAX_MISTAKES])) from None
    return profile if profile.name else profile.model_copy(update={"name": Path(origin).stem})


def _describe(detail: Mapping[str, Any], document: Document) -> str:
    mistake = detail.get("ctx", {}).get("error")
    if not isinstance(mistake, Mistake):
        mistake = Mistake(detail["msg"], "Correct or remove it.")
    place = detail["loc"] if mistake.key is None else (*detail["loc"], mistake.key)
    return str(ProfileError(f"{document.where(place)}: {mistake.cause}", mistake.remedy))
