"""A plain HTTP request."""

from collections.abc import Callable
from functools import partial
from typing import Any
from urllib.parse import quote, urlsplit

from muscleinput.actions import Action
from muscleinput.config.secrets import OUTPUT_SECRETS, SecretError, load_secret
from muscleinput.outputs.network import web
from muscleinput.outputs.network.lane import Send
from muscleinput.outputs.network.output import LaneOutput
from muscleinput.outputs.network.placeholders import fill_text
from muscleinput.profiles.addresses import origin


def _authorised(name: str, url: str | None) -> tuple[str, dict[str, str]]:
    """The address and the headers for a request that uses this secret. A profile chooses neither host nor header."""
    if name in OUTPUT_SECRETS:
        raise SecretError(f"The secret '{name}' is not for http actions", f"Use the '{name}' action.")
    secret = load_secret(name)
    if secret.is_url:
        if url:
            raise SecretError(f"The secret '{name}' is a whole address", "Remove the action's 'url'.")
        return secret.value, {}
    if not url or origin(url) != origin(secret.address):
        raise SecretError(
            f"The secret '{name}' is for {secret.address} alone, so nothing was sent", "Give a 'url' on that host."
        )
    return url, secret.headers


def _send(action: Action) -> None:
    value = action.value
    url = fill_text(value.get("url", ""), action, partial(quote, safe=""))
    headers = {name: fill_text(text, action, quote) for name, text in value.get("headers", {}).items()}
    if "secret" in value:
        url, credentials = _authorised(value["secret"], url)
        headers |= credentials
    body = fill_text(value["body"], action) if "body" in value else None
    method = value.get("method", "get" if body is None else "post")
    web.request(method.upper(), url, headers, body).require_success()


class HttpOutput(LaneOutput):
    kind = "http"
    interval = 0.1

    def target(self, value: Any) -> str:
        return urlsplit(value["url"]).netloc if "url" in value else value["secret"]

    def checker(self, value: Any) -> Callable[[], object] | None:
        # No request is known to be harmless, so only the secret is checked.
        return partial(_authorised, value["secret"], value.get("url")) if "secret" in value else None

    def sender(self, action: Action) -> Send:
        return partial(_send, action)
