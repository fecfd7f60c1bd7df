import pytest

from muscleinput.sources.myo import session
from tests.rigs.bled112 import dongle
from tests.rigs.bluez import bluez
from tests.rigs.myo import Band


@pytest.fixture
def band():
    return Band()


@pytest.fixture
def neighbour():
    """Further away, and at first out of reach."""
    other = Band("C1:00:00:00:00:02", signal=-80)
    other.in_reach = False
    return other


@pytest.fixture(params=["ble", "dongle"])
def spec(request, loopback, band, neighbour):
    """A `--source` that reaches the bands. Settings may be appended, each with a comma before it."""
    if request.param == "ble":
        with bluez([neighbour, band]):
            yield "myo:"
    else:
        with dongle([neighbour, band]) as peer:
            yield f"myo-dongle:{peer.port}"


@pytest.fixture
def quick(monkeypatch):
    monkeypatch.setattr(session, "COMPARE_SECONDS", 0)
    monkeypatch.setattr(session, "_BUZZ_SECONDS", 0)
