"""Tokens and passwords, in a file that only the user can read. Each is tied to the one address that may receive it."""

import json
import os
from dataclasses import asdict, dataclass, field
from pathlib import Path

from muscleinput.common.files import atomic_write
from muscleinput.config.folders import config_folder
from muscleinput.errors import MuscleInputError

VERSION = 1
# Each belongs to the output of that name. The values are examples of an address.
OUTPUT_SECRETS = {
    "home_assistant": "http://homeassistant.local:8123",
    "hue": "192.168.1.2",
    "mqtt": "mqtt://USER@192.168.1.3:1883",
}


class SecretError(MuscleInputError):
    """A secret is missing, unreadable, or not meant for this use."""


@dataclass(frozen=True)
class Secret:
    address: str
    value: str = field(repr=False)
    header: str | None = None  # the HTTP header that carries it, if it is no bearer token
    certificate: str | None = None  # SHA-256 of the only certificate to trust

    @property
    def is_url(self) -> bool:
        """A webhook's whole address is its secret."""
        return self.value.startswith(("http://", "https://"))

    @property
    def headers(self) -> dict[str, str]:
        return {self.header: self.value} if self.header else {"authorization": f"Bearer {self.value}"}


def secrets_path() -> Path:
    return config_folder() / "secrets.json"


def load_secrets() -> dict[str, Secret]:
    path = secrets_path()
    try:
        if os.name == "posix" and path.stat().st_mode & 0o077:
            raise SecretError(f"Other users can open {path}", f"Run: chmod 600 '{path}'")
        stored = json.loads(path.read_bytes())
        if stored["version"] > VERSION:
            raise SecretError(f"{path} is from a newer muscleinput", "Upgrade muscleinput.")
        return {name: Secret(**entry) for name, entry in stored["secrets"].items()}
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except OSError as error:
        raise SecretError(f"Cannot read {path}: {error.strerror}", "Make it a file that you may read.") from error
    except (ValueError, KeyError, TypeError, AttributeError):
        raise SecretError(f"{path} is damaged", "Delete it, and store the secrets again.") from None


def load_secret(name: str) -> Secret:
    secret = load_secrets().get(name)
    if secret is None:
        address = OUTPUT_SECRETS.get(name, "ADDRESS")
        raise SecretError(f"There is no secret '{name}' yet", f"Run: muscleinput secret {name} --address {address}")
    return secret


def save_secrets(secrets: dict[str, Secret]) -> None:
    with atomic_write(secrets_path(), private=True) as file:
        json.dump({"version": VERSION, "secrets": {name: asdict(s) for name, s in secrets.items()}}, file, indent=2)
