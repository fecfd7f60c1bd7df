"""`settings.yaml`: what the app remembers between runs. Users edit it too, so their keys and comments are kept."""

import threading
from pathlib import Path
from typing import Any, Literal

import yaml
from pydantic import BaseModel, ConfigDict, ValidationError

from muscleinput.common.files import atomic_write
from muscleinput.common.text import decode_text
from muscleinput.config.folders import config_folder
from muscleinput.errors import MuscleInputError, did_you_mean

VERSION = 1
_REMEDY = "Correct it, or delete the file to start afresh."
_updating = threading.Lock()


class SettingsError(MuscleInputError):
    """The settings cannot be read, or a change to them is wrong."""


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="ignore")

    version: int = VERSION
    source: str | None = None  # as `--source` takes it
    model: str | None = None  # its path
    profile: str | None = None  # the one chosen by hand; None follows the focus
    sensitivity: Literal["careful", "balanced", "eager"] | None = None
    myo: str | None = None  # the serial of the chosen band
    allow_programs: bool = False  # whether profiles, which get shared, may start programs


def settings_path() -> Path:
    return config_folder() / "settings.yaml"


def load_settings() -> Settings:
    """The saved settings, or the defaults if there are none."""
    return _read(settings_path())[2]


def update_settings(**changes: Any) -> Settings:
    """Change these fields and nothing else. A file that cannot be read raises, and stays as it is."""
    path = settings_path()
    for key in changes.keys() - Settings.model_fields.keys():
        raise SettingsError(f"There is no setting '{key}'", did_you_mean(key, Settings.model_fields))
    with _updating:
        text, values, _ = _read(path)
        try:
            settings = Settings.model_validate(values | changes)
        except ValidationError as error:
            raise SettingsError(f"Cannot save the setting {_fault(error)}") from error
        plain = settings.model_dump(mode="json", include={"version", *changes})
        with atomic_write(path) as file:
            file.write(_edited(text, values, plain))
    return settings


def _read(path: Path) -> tuple[str, dict[str, Any], Settings]:
    try:
        text = decode_text(path.read_bytes())
        values = yaml.safe_load(text)
    except (FileNotFoundError, NotADirectoryError):
        return "", {}, Settings()
    except OSError as error:
        raise SettingsError(f"Cannot read {path}: {error.strerror}", "Make it a file that you may read.") from error
    except yaml.MarkedYAMLError as error:
        line = f":{error.problem_mark.line + 1}" if error.problem_mark else ""
        raise SettingsError(f"{path}{line}: not valid YAML: {error.problem}", _REMEDY) from error
    except (yaml.YAMLError, ValueError, RecursionError) as error:  # ValueError: a date that does not exist
        raise SettingsError(f"{path}: not valid YAML", _REMEDY) from error
    values = {} if values is None else values
    if not isinstance(values, dict):
        raise SettingsError(f"{path}: settings are lines of the form `name: value`", _REMEDY)
    if isinstance(version := values.get("version"), int) and version > VERSION:
        raise SettingsError(f"{path} is of version {version}, from a newer muscleinput", "Upgrade muscleinput.")
    try:
        return text, values, Settings.model_validate(values)
    except ValidationError as error:
        raise SettingsError(f"{path}: {_fault(error)}", _REMEDY) from error


def _fault(error: ValidationError) -> str:
    first = error.errors()[0]
    problem = "should be text, in quotes" if first["type"] == "string_type" else first["msg"].removeprefix("Input ")
    return f"'{first['loc'][0]}' {problem}"


def _edited(text: str, values: dict[str, Any], changes: dict[str, Any]) -> str:
    """`text` with the changes made in place or, where its layout defeats that, written anew."""
    try:
        for key, value in changes.items():
            if key not in values or values[key] != value:
                text = _with_entry(text, key, value)
        if yaml.safe_load(text) == values | changes:
            return text
    except yaml.YAMLError:
        pass
    return _dump(values | changes)


def _with_entry(text: str, key: str, value: Any) -> str:
    entry = _dump({key: value}).rstrip("\n")
    root = yaml.compose(text, yaml.SafeLoader)
    for name, old in root.value if isinstance(root, yaml.MappingNode) else ():
        if name.value == key:
            return text[: name.start_mark.index] + entry + text[old.end_mark.index :]
    return f"{text.rstrip()}\n{entry}\n".lstrip("\n")


def _dump(values: dict[str, Any]) -> str:
    return yaml.safe_dump(values, sort_keys=False, allow_unicode=True)
