"""MQTT: single messages, and the stream that Home Assistant discovers."""

from muscleinput.outputs.mqtt.output import MqttOutput

__all__ = ["MqttOutput"]
