"""`muscleinput secret`: store, list and remove secrets. No value is ever shown, or taken from the command line."""

import argparse
import getpass
import re
import sys

from muscleinput.app.terminal import printable, tell
from muscleinput.config.secrets import (
    OUTPUT_SECRETS,
    Secret,
    SecretError,
    load_secrets,
    move_to_keyring,
    save_secrets,
    secrets_path,
)
from muscleinput.errors import did_you_mean
from muscleinput.outputs.hue import pair
from muscleinput.profiles.addresses import origin

MAX_LENGTH = 8192
_PROMPTS = {"home_assistant": "Long-lived access token", "mqtt": "Password (Enter for none)"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", nargs="?", help=f"{', '.join(OUTPUT_SECRETS)}, or a name of your own for http; none lists them"
    )
    parser.add_argument("--address", help="the only place that it may be sent to")
    parser.add_argument("--header", help="for http: send it in this header, not as a bearer token")
    parser.add_argument("--remove", action="store_true", help="forget it")


def run(args: argparse.Namespace) -> None:
    secrets = load_secrets()
    if args.name is None:
        if args.remove or args.address or args.header:
            raise SecretError("No secret is named", "Put its name after 'secret'.")
        for name, secret in sorted(secrets.items()):
            print(printable(f"{name}\t{secret.address}".expandtabs(16)))
        if not secrets:
            tell("No secrets are stored.")
        move_to_keyring()
        return
    name = args.name.lower()
    if args.remove:
        if name not in secrets:
            raise SecretError(f"There is no secret '{name}'", did_you_mean(name, secrets) if secrets else "")
        _save(name, None)
        tell(f"Removed '{name}'.")
        return
    secret = _obtain(name, args.address, args.header)
    _save(name, secret)
    tell(f"Stored '{name}'. It is sent to {secret.address} alone.")
    if (stored := load_secrets().get(name)) and stored.value:
        tell(f"No keyring took it, so it is in {secrets_path()}, unencrypted.")


def _save(name: str, secret: Secret | None) -> None:
    for account in save_secrets({name: secret}):
        tell(f"The keyring may still hold an old value. Unlock it, and delete muscleinput's entry '{account}'.")


def _obtain(name: str, address: str | None, header: str | None) -> Secret:
    if not re.fullmatch("[a-z0-9_-]{1,40}", name):
        raise SecretError("That is not a name for a secret", "Use up to 40 letters, digits, '-' and '_'.")
    if header and (name in OUTPUT_SECRETS or not re.fullmatch("[A-Za-z0-9_-]+", header)):
        raise SecretError("--header takes a header's name, for a secret of your own", "Use one such as X-Api-Key.")
    if address:
        address = _full_address(name, address)
    elif name in OUTPUT_SECRETS:
        raise SecretError(f"'{name}' needs an address", f"Add one, such as --address {OUTPUT_SECRETS[name]}")
    if name == "hue" and address:
        return pair(address, tell)
    secret = Secret(address or "", _read_value(name), header and header.lower())
    if secret.is_url and name not in OUTPUT_SECRETS:
        scheme, host, port = origin(secret.value)
        return Secret(f"{scheme}://{f'[{host}]' if ':' in host else host}:{port}", secret.value)
    if not address:
        raise SecretError("A token needs the address that may receive it", "Add --address https://HOST")
    if name == "mqtt" and secret.value and "@" not in address:
        raise SecretError("A password needs a user, so nothing was stored", "Use --address mqtt://USER@HOST")
    return secret


def _full_address(name: str, address: str) -> str:
    schemes = {"mqtt": ("mqtt", "mqtts"), "hue": ("https",), "home_assistant": ("http", "https")}.get(
        name, ("https", "http")
    )
    address = address if "://" in address else f"{schemes[0]}://{address}"
    origin(address, schemes)
    # An address copied from a browser ends in some page's path.
    return "/".join(address.split("/")[:3])


def _read_value(name: str) -> str:
    try:
        if sys.stdin.isatty():
            value = getpass.getpass(f"{_PROMPTS.get(name, 'Token, or the whole address of a webhook')}: ")
        else:
            value = sys.stdin.buffer.read(MAX_LENGTH + 1).decode("utf-8-sig", "surrogateescape")
    except EOFError:
        value = ""
    is_password = name == "mqtt"  # which may be empty, or hold any letters
    value = value.rstrip("\r\n") if is_password else value.strip()
    if len(value) > MAX_LENGTH or not value.isprintable() or not (is_password or (value and value.isascii())):
        raise SecretError("That is not one line of plain text, so nothing was stored", "Paste the secret alone.")
    return value
