"""What the keyboard and the mouse share: one injector, so one permission, and one order of events."""

from muscleinput.common.unexpected import log_unexpected
from muscleinput.desktop.injection import open_injector
from muscleinput.errors import MuscleInputError
from muscleinput.outputs.ledger import Ledger
from muscleinput.outputs.sequencer import Job, Sequencer


class SharedInjector:
    def __init__(self, ledger: Ledger) -> None:
        self.injector = open_injector()
        self.users = 0
        self._sequencer = Sequencer(ledger, self.report)
        self._failure: str | None = None

    def run(self, job: Job, *, releases: bool = False) -> None:
        if not releases:
            self.forget_failure()
        self._sequencer.run(job, releases=releases)

    def report(self, error: Exception) -> None:
        """For a failure on a thread of ours, where there is no caller to raise it to."""
        log_unexpected("Sending input", error)
        self._failure = str(error) if isinstance(error, MuscleInputError) else f"Sending input failed: {error!r}"

    def forget_failure(self) -> None:
        """At each new attempt, which reports it afresh if it lasts."""
        self._failure = None

    def problems(self) -> dict[str, str]:
        problem = self.injector.problem() or self._failure
        return {"input": problem} if problem else {}


_shared: dict[Ledger, SharedInjector] = {}


def share_injector(ledger: Ledger) -> SharedInjector:
    if ledger not in _shared:
        _shared[ledger] = SharedInjector(ledger)
    _shared[ledger].users += 1
    return _shared[ledger]


def leave_injector(ledger: Ledger) -> None:
    _shared[ledger].users -= 1
    if not _shared[ledger].users:
        _shared.pop(ledger).injector.close()
