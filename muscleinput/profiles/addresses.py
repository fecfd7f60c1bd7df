"""Network addresses as users write them."""

import re
from urllib.parse import urlsplit

from muscleinput.errors import MuscleInputError

_DEFAULT_PORTS = {"http": 80, "https": 443, "mqtt": 1883, "mqtts": 8883}


def origin(url: str, schemes: tuple[str, ...] = ("http", "https")) -> tuple[str, str, int]:
    """Scheme, host and port: what makes two addresses the same place."""
    try:
        parts = urlsplit(url)
        if parts.scheme in schemes and _is_host(parts.hostname) and parts.port != 0 and parts.password is None:
            return parts.scheme, str(parts.hostname), parts.port or _DEFAULT_PORTS[parts.scheme]
    except ValueError:
        pass
    # The address is not repeated: it may hold a password.
    raise MuscleInputError("The address is not valid", f"Write it as {schemes[0]}://HOST:PORT, with no password in it.")


def host_and_port(text: str) -> tuple[str, int]:
    """`HOST:PORT`, or a port alone for this computer."""
    host, _, port = text.rpartition(":")
    host = host.strip("[]") or "127.0.0.1"
    if not (_is_host(host) and port.isdecimal() and 0 < int(port) < 65536):
        raise MuscleInputError(f"'{text}' is not a port or HOST:PORT", "Write it as 9000 or 192.168.1.20:9000.")
    return host, int(port)


def _is_host(text: str | None) -> bool:
    return bool(re.fullmatch(r"([\w-]{1,63}\.)*[\w-]{1,63}\.?|[0-9a-fA-F]*:[0-9a-fA-F:.]+", text or ""))
