"""Sends each action to the output that handles its kind."""

from collections.abc import Iterable

from muscleinput import plugins
from muscleinput.errors import MuscleInputError, OutputError
from muscleinput.outputs.base import Action, Output, Phase
from muscleinput.outputs.ledger import Ledger
from muscleinput.outputs.midi import MidiOutput

# Any other kind goes to the output that is registered under the kind's own name.
_OUTPUT_BY_KIND = {"keys": "keyboard", "click": "mouse", "note": "midi"}


class Outputs:
    def __init__(self) -> None:
        self.ledger = Ledger()
        self._outputs: dict[str, Output] = {}
        self._problems: dict[str, str] = {}

    def prepare(self, kinds: Iterable[str], midi_port: str | None = None) -> None:
        """Open what these kinds of action need, on the main thread. All are tried before a failure is raised."""
        failures = []
        for name in sorted({_output_name(kind) for kind in kinds}):
            try:
                if name not in self._outputs:
                    self._outputs[name] = plugins.load("outputs", name)(self.ledger)
                if isinstance(output := self._outputs[name], MidiOutput):
                    output.connect(midi_port)
                self._problems.pop(name, None)
            except Exception as error:
                failures.append(self._note_failure(name, error))
        if failures:
            raise failures[0]

    def perform(self, action: Action) -> None:
        """Whatever goes wrong in an output comes out as an OutputError, and the next action tries again."""
        name = _output_name(action.kind)
        output = self._outputs.get(name)
        if output is None:
            raise OutputError(self._problems.get(name, f"The {name} output is not open"))
        try:
            output.perform(action)
        except Exception as error:
            raise self._note_failure(name, error) from error
        if action.phase is not Phase.STOP:  # a STOP with nothing to release proves nothing
            self._problems.pop(name, None)

    def release_all(self) -> None:
        for thing, error in self.ledger.release_all().items():
            self._note_failure(str(thing[0]), error)

    def close(self) -> None:
        """Release everything first. Safe to repeat."""
        self.release_all()
        while self._outputs:
            name, output = self._outputs.popitem()
            try:
                output.close()
            except Exception as error:
                self._note_failure(name, error)

    def status(self) -> dict[str, str]:
        """The present problem of each output that has one."""
        return dict(self._problems)

    def _note_failure(self, name: str, error: Exception) -> OutputError:
        if isinstance(error, MuscleInputError):
            failure = OutputError(error.cause, error.remedy)
        else:
            failure = OutputError(f"The {name} output failed: {error!r}")
        self._problems[name] = str(failure)
        return failure


def _output_name(kind: str) -> str:
    return _OUTPUT_BY_KIND.get(kind, kind)
