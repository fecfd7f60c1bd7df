"""The connection to the broker that the secret `mqtt` names. paho's thread keeps it up."""

import threading
from typing import Any
from urllib.parse import unquote, urlsplit

from muscleinput.common import plugins
from muscleinput.config.secrets import Secret, load_secret
from muscleinput.outputs.mqtt.discovery import STATUS_TOPIC
from muscleinput.outputs.network.lane import UnreachableError
from muscleinput.profiles.addresses import origin

TIMEOUT = 1.0  # seconds to connect, and again to send
KEEPALIVE = 10


class Broker:
    """Publishes at QoS 0: at any other, paho would replay old commands on reconnecting."""

    def __init__(self) -> None:
        self._paho = plugins.require("paho.mqtt.client", package="paho-mqtt", feature="MQTT")
        self._lock = threading.Lock()
        self._client: Any = None
        self._secret: Secret | None = None
        self._connected = threading.Event()
        self._refusal = ""
        self._announced: dict[str, str] = {}
        self._closed = False

    def connect(self) -> Any:
        secret = load_secret("mqtt")
        with self._lock:
            if secret != self._secret and not self._closed:
                self._disconnect()
                self._secret = secret
                self._start(secret)
            client = self._client
        if self._connected.wait(TIMEOUT):
            return client
        if self._refusal:
            raise UnreachableError(
                f"The MQTT broker {secret.address} refuses: {self._refusal}",
                "Store the user and password again with 'muscleinput secret mqtt'.",
            )
        raise UnreachableError(f"Cannot reach the MQTT broker {secret.address}", "Check that it is running.")

    def publish(self, topic: str, payload: str, retain: bool = False) -> None:
        message = self.connect().publish(topic, payload, retain=retain)
        try:
            message.wait_for_publish(TIMEOUT)
            sent = message.is_published()
        except RuntimeError:  # the link went down
            sent = False
        if not sent:
            raise UnreachableError("The MQTT broker stopped answering", "Check that it is running.")

    def announce(self, messages: dict[str, str]) -> None:
        """Retain these now, and again whenever the broker or Home Assistant comes back. Never waits."""
        if new := {topic: payload for topic, payload in messages.items() if topic not in self._announced}:
            self._announced = self._announced | new
            if self._connected.is_set() and (client := self._client):
                _retain(client, new)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._disconnect()

    def _start(self, secret: Secret) -> None:
        scheme, host, port = origin(secret.address, ("mqtt", "mqtts"))
        user = urlsplit(secret.address).username
        client = self._client = self._paho.Client(self._paho.CallbackAPIVersion.VERSION2)
        if user:
            client.username_pw_set(unquote(user), secret.value or None)
        if scheme == "mqtts":
            client.tls_set()
        client.on_connect, client.on_message = self._on_connect, self._on_status
        client.on_disconnect = lambda *_: self._connected.clear()
        client.reconnect_delay_set(1, 5)
        client.connect_async(host, port, KEEPALIVE)
        client.loop_start()

    def _disconnect(self) -> None:
        client, self._client, self._refusal = self._client, None, ""
        if client:
            client.on_connect = client.on_disconnect = None
            client.disconnect()
            # Stopping joins paho's thread, which may be waiting on a dead host.
            threading.Thread(target=client.loop_stop, name="muscleinput-mqtt", daemon=True).start()
        self._connected.clear()

    def _on_connect(self, client: Any, _data: Any, _flags: Any, reason: Any, _properties: Any) -> None:
        self._refusal = str(reason) if reason.is_failure else ""
        if not reason.is_failure:
            self._connected.set()
            client.subscribe(STATUS_TOPIC)
            _retain(client, self._announced)

    def _on_status(self, client: Any, _data: Any, message: Any) -> None:
        if message.payload == b"online":
            _retain(client, self._announced)


def _retain(client: Any, messages: dict[str, str]) -> None:
    for topic, payload in messages.items():
        client.publish(topic, payload, retain=True)
