"""The papers' networks, one file each. Only this module loads without torch."""

import re
from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

from muscleinput.common.plugins import how_to_install
from muscleinput.errors import MissingPackageError, ModelError, did_you_mean

if TYPE_CHECKING:
    from muscleinput.training.networks.base import Net

_TRAIN_EXTRA = ("torch>=2.5,<=2.13.0", "onnx")  # by name, since muscleinput itself is in no package index
DEFAULT = "default"
ARCHITECTURES = ("spectrogram", "touchsense", "neuropose", "grasp-cnn", "pose-lstm", "hd-cnn")


def chosen_architectures(words: Sequence[str]) -> tuple[str, ...]:
    """What `--arch` names, once or more, alone or joined by commas or plus signs."""
    names = [name for word in words for name in re.split(r"[,+\s]+", word.lower().replace("_", "-")) if name]
    for name in names:
        if name not in (DEFAULT, *ARCHITECTURES):
            raise ModelError(f"There is no architecture '{name}'", did_you_mean(name, (DEFAULT, *ARCHITECTURES)))
    return tuple(dict.fromkeys(name for name in names if name != DEFAULT))


def has_torch() -> bool:
    """Without loading it, which the app must not."""
    return all(find_spec(package) for package in ("torch", "onnx"))


def require_torch() -> None:
    for package in ("torch", "onnx"):
        try:
            import_module(package)
        except (ImportError, OSError) as error:
            raise MissingPackageError(
                f"Training a network needs the package {package}, of the `train` extra",
                how_to_install(*_TRAIN_EXTRA),
            ) from error


def load_architecture(name: str) -> type["Net"]:
    """Each module calls its class `Architecture`."""
    if name not in ARCHITECTURES:
        raise ModelError(f"This release cannot train a network of the kind '{name}'", "Upgrade muscleinput.")
    require_torch()
    found: type[Net] = import_module(f"{__name__}.{name.replace('-', '_')}").Architecture
    return found
