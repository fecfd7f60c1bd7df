"""The system's keyring, which may be missing, locked or stuck. No call to it waits for long."""

import secrets
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

SERVICE = "muscleinput"
READ_TIMEOUT = 2.0  # seconds; an action that came any later would be a surprise
WRITE_TIMEOUT = 10.0  # seconds, in which the user can answer a prompt to unlock it
ASK_AGAIN = 30.0  # seconds before a failed read is repeated, since each may open that prompt

_reads: dict[str, tuple[float, Future[Any]]] = {}
_reading = threading.Lock()


def read(account: str) -> str | None:
    """None if the keyring does not give it. An account's value never changes, so it is asked for once."""
    with _reading:
        asked, answer = _reads.get(account, (0.0, None))
        if answer is None or (answer.done() and answer.result() is None and time.monotonic() - asked > ASK_AGAIN):
            answer = _start(lambda keyring: keyring.get_password(SERVICE, account))
            _reads[account] = time.monotonic(), answer
    return _result(answer, READ_TIMEOUT)


def write(name: str, value: str) -> str | None:
    """The account that now holds the value, or None. Each is new, so a write that ends late replaces nothing."""
    account = f"{name}-{secrets.token_hex(4)}"

    def store(keyring: Any) -> bool:
        keyring.set_password(SERVICE, account, value)
        return keyring.get_password(SERVICE, account) == value  # some keyrings take a value and keep nothing

    answer = _start(store)
    if _result(answer, WRITE_TIMEOUT):
        return account
    answer.add_done_callback(lambda late: late.result() and delete(account))
    return None


def delete(account: str) -> bool:
    """Whether it is gone."""

    def remove(keyring: Any) -> bool:
        if keyring.get_password(SERVICE, account) is not None:
            keyring.delete_password(SERVICE, account)
        return True

    return bool(_result(_start(remove), WRITE_TIMEOUT))


def _start(call: Callable[[Any], Any]) -> Future[Any]:
    """On a daemon thread, which unlike an executor's cannot hold up the exit. A failure gives None."""
    answer: Future[Any] = Future()

    def work() -> None:
        try:
            import keyring

            result = call(keyring)
        except Exception:  # each back end has errors of its own, and their text could quote the value
            result = None
        answer.set_result(result)

    threading.Thread(target=work, name="muscleinput-keyring", daemon=True).start()
    return answer


def _result(answer: Future[Any], timeout: float) -> Any:
    try:
        return answer.result(timeout)
    except TimeoutError:
        return None
