"""From decoded frames to actions. Pure: its only clock is the frames' own."""

from collections.abc import Callable

from muscleinput.actions import Action, Phase
from muscleinput.bindings.effects import Effect, FollowEffect, SmoothedLevel, make_actions
from muscleinput.bindings.scan import Scan
from muscleinput.bindings.table import Table, Touch
from muscleinput.bindings.triggers import Fired, Triggers
from muscleinput.decoding.events import Event, Frame
from muscleinput.profiles.actions import BASE_LAYER
from muscleinput.profiles.binding import Binding
from muscleinput.profiles.schema import Profile

MAX_OCTAVES = 4


class Mapper:
    """Every START that it gives is followed by one STOP.

    That comes at the finger's release, a change of layer, the longest hold or `release_all`, whichever is first.
    """

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._bound = set(profile.names)
        self._tables = {
            layer: Table(profile.in_layer(layer), profile.hard_force) for layer in (BASE_LAYER, *profile.layers)
        }
        self.layer = self._toggled = BASE_LAYER
        self.octave = 0
        self._triggers = Triggers(self._tables[BASE_LAYER])
        self._scan = Scan(profile.scan)
        self._down: dict[str, Touch] = {}
        self._effects: list[Effect] = []
        self._follow_effects: list[FollowEffect] | None = None  # made at a layer's first frame

    @property
    def is_idle(self) -> bool:
        """Whether nothing is held, timed or followed. A finger whose tap has fired may still be down."""
        triggers = self._triggers
        return not (self._effects or triggers.is_waiting or triggers.table.follows or self._profile.scan)

    def push(self, frame: Frame) -> list[Action]:
        frame = self._scan(frame)
        actions = []
        for event in frame.events:
            if event.is_pose and event.name not in self._bound:  # passing through it must not break a double tap
                continue
            actions += self._lift(event, frame)  # before a press too, in case its release was missed
            if event.pressed:
                touch = self._down[event.name] = Touch(event.name, event.time, event.force)
                actions += self._fire(self._triggers.press(touch), frame)
        actions += self._fire(self._triggers.tick(frame.time), frame)
        actions += self._stop(frame.time, lambda effect: frame.time - effect.began >= self._profile.longest_hold)
        if self._follow_effects is None:
            midi, longest = self._profile.midi, self._profile.longest_hold
            self._follow_effects = [
                FollowEffect(binding, frame, midi, longest) for binding in self._triggers.table.follows
            ]
        running: list[Effect | FollowEffect] = [*self._effects, *self._follow_effects]
        return actions + [action for one in running for action in one.advance(frame)]

    def release_all(self, time: float) -> list[Action]:
        """Let go of everything, forget half-made triggers, and return to the base layer."""
        self._scan.forget()
        self._triggers.forget()
        self._down.clear()
        self._toggled = BASE_LAYER
        return self._stop(time, lambda _: True) + self._stop_follow_effects(time)

    def _lift(self, event: Event, frame: Frame) -> list[Action]:
        if (touch := self._down.pop(event.name, None)) is None:
            return []
        touch.lifted = event.time
        actions = self._fire(self._triggers.lift(touch), frame)
        if any(effect.touch is touch for effect in self._held_layers()):  # taps made in a layer belong to it
            actions += self._fire(self._triggers.flush(), frame)
        return actions + self._stop(frame.time, lambda effect: effect.touch is touch)

    def _fire(self, fired: Fired, frame: Frame) -> list[Action]:
        return [action for binding, touch in fired for action in self._begin(binding, touch, frame)]

    def _begin(self, binding: Binding, touch: Touch, frame: Frame) -> list[Action]:
        now, kind = frame.time, binding.kind
        if kind in ("click", "drag") and (dropped := self._drop(binding.value, now)):
            return dropped
        smoothed = SmoothedLevel(binding, frame, touch) if binding.level or binding.speed else None
        actions = make_actions(binding, now, touch.force, self._profile.midi, self.octave)
        effect = Effect(binding, actions, now, touch if binding.is_held or binding.repeat else None, smoothed)
        holds = binding.is_held or kind == "drag"
        if holds or binding.repeat:
            self._effects.append(effect)
        elif kind == "layer":
            self._toggled = BASE_LAYER if binding.value == self._toggled else binding.value
        if kind == "octave":
            shifted = {"up": self.octave + 1, "down": self.octave - 1, "reset": 0}[binding.value]
            self.octave = max(-MAX_OCTAVES, min(shifted, MAX_OCTAVES))
        return effect.emit(now, Phase.START if holds else Phase.ONCE) + self._update_layer(now)

    def _drop(self, button: str, time: float) -> list[Action]:
        """End a drag that a tap began."""
        return self._stop(time, lambda effect: effect.touch is None and effect.binding.value == button)

    def _held_layers(self) -> list[Effect]:
        return [effect for effect in self._effects if effect.binding.kind == "layer"]

    def _stop(self, time: float, which: Callable[[Effect], bool]) -> list[Action]:
        ended = [effect for effect in self._effects if which(effect)]
        self._effects = [effect for effect in self._effects if effect not in ended]
        return [action for effect in reversed(ended) for action in effect.stop(time)] + self._update_layer(time)

    def _update_layer(self, time: float) -> list[Action]:
        held = self._held_layers()
        layer = held[-1].binding.value if held else self._toggled
        if layer == self.layer:
            return []
        self.layer = layer
        self._triggers.change_layer(self._tables[layer])
        return self._stop(time, lambda effect: effect not in held) + self._stop_follow_effects(time)

    def _stop_follow_effects(self, time: float) -> list[Action]:
        following, self._follow_effects = self._follow_effects or [], None
        return [action for one in following for action in one.stop(time)]
