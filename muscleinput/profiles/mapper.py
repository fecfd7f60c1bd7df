"""From decoded frames to actions. Pure: its only clock is the frames' own."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from muscleinput.decoding.events import Event, Frame
from muscleinput.outputs.base import Action, Phase
from muscleinput.profiles.schema import Binding, Profile


class Mapper:
    """Every START that it gives is followed by one STOP, at the finger's release or from `release_all`."""

    def __init__(self, profile: Profile) -> None:
        self._midi = profile.midi
        self._bindings: dict[str, list[Binding]] = defaultdict(list)
        for binding in profile.bindings:
            self._bindings[binding.name].append(binding)
        self._held: dict[str, list[Action]] = {}

    def push(self, frame: Frame) -> list[Action]:
        actions = []
        for event in frame.events:
            actions += self._release(event.name, event.time)  # before a press too, in case its release was missed
            if event.pressed:
                actions += self._press(event)
        return actions

    def release_all(self, time: float) -> list[Action]:
        return [action for name in reversed(list(self._held)) for action in self._release(name, time)]

    def _press(self, event: Event) -> list[Action]:
        actions = [self._action(binding, event) for binding in self._bindings.get(event.name, ())]
        self._held[event.name] = [action for action in actions if action.phase is Phase.START]
        return actions

    def _release(self, name: str, time: float) -> list[Action]:
        held = self._held.pop(name, [])
        return [replace(action, time=time, trigger="release", phase=Phase.STOP) for action in reversed(held)]

    def _action(self, binding: Binding, event: Event) -> Action:
        options: dict[str, Any] = {}
        if binding.kind == "note":
            velocity = binding.velocity.at(event.force)
            options = {"velocity": velocity, "channel": self._midi.channel, "port": self._midi.port}
        phase = Phase.START if binding.trigger == "press" else Phase.ONCE
        return Action(event.time, binding.trigger, event.name, binding.kind, binding.value, phase, options)
