"""Which band to use: the one named in the address, or else the one remembered, or else the nearest."""

import logging
import re
from collections.abc import Iterable
from dataclasses import dataclass

from muscleinput.config.settings import SettingsError, load_settings, settings_path, update_settings
from muscleinput.errors import MuscleInputError, SourceError, SourceSetupError

_SERIAL = re.compile(r"[0-9A-F]{12}")
_MACOS_ID = re.compile(r"[0-9A-F]{8}(-[0-9A-F]{4}){3}-[0-9A-F]{12}")
_SWITCH = {"yes": True, "on": True, "true": True, "1": True, "no": False, "off": False, "false": False, "0": False}

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Address:
    """What follows the colon of `--source`: `[TARGET][,band=ID][,imu=no]`."""

    target: str = ""
    band: str = ""
    imu: bool = True


def parse_address(text: str) -> Address:
    target, band, imu = "", "", True
    for part in filter(None, map(str.strip, text.split(","))):
        name, equals, value = (word.strip().lower() for word in part.partition("="))
        if not equals and not target:
            target = part
        elif name == "band" and value:
            band = value
        elif name == "imu" and value in _SWITCH:
            imu = _SWITCH[value]
        else:
            raise SourceSetupError(f"A Myo has no setting {part!r}", "Use imu=no or band=ID, after a comma.")
    return Address(target, band, imu)


def as_serial(text: str) -> str | None:
    """A serial in its one spelling, from any case and separators."""
    digits = re.sub("[:-]", "", text.strip().upper())
    return bytes.fromhex(digits).hex(":").upper() if _SERIAL.fullmatch(digits) else None


def band_id(text: str) -> str:
    """A serial, or the id that macOS shows in its place."""
    if serial := as_serial(text):
        return serial
    if _MACOS_ID.fullmatch(text.upper()):
        return text.upper()
    raise SourceSetupError(f"{text!r} is no Myo's id", "Ids look like D2:3B:85:94:32:8E. See `muscleinput devices`.")


def remembered_band() -> str | None:
    try:
        saved = load_settings().myo
    except SettingsError as error:
        raise SourceSetupError(error.cause, error.remedy) from error
    if saved and not as_serial(saved):
        raise SourceSetupError(f"{settings_path()}: {saved!r} is no Myo's serial", "Delete that line to choose anew.")
    return as_serial(saved) if saved else None


def remember_band(serial: str) -> None:
    try:
        update_settings(myo=serial)
    except MuscleInputError as error:  # a full disk is no reason to go without a signal
        log.warning("The choice of Myo will be forgotten at exit. %s", error)


def not_found(wanted: str | None, others: Iterable[str], prefix: str) -> SourceError:
    """`prefix` and an id make the `--source` that chooses a band."""
    remedy = (
        "Move the band to wake it, charge it, and unplug its cable. A band that is connected elsewhere is hidden: "
        "quit Myo Connect and any other muscleinput, and disconnect it in the Bluetooth settings."
    )
    if choices := " or ".join(prefix + other for other in sorted(others)):
        remedy += f" Another Myo is in reach: to change to it, use --source {choices}"
    return SourceError(f"The Myo {wanted} is not in reach" if wanted else "No Myo is in reach", remedy)
