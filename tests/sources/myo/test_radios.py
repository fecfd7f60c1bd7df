"""Absent, busy and forbidden each have their own cause."""

import errno
from contextlib import closing
from types import SimpleNamespace

import pytest
from serial import SerialException

from muscleinput.errors import SourceError, SourceSetupError
from muscleinput.sources.base import create_source
from muscleinput.sources.myo import dongle_port, session
from muscleinput.sources.myo.ble import MyoBleSource, check_bluetooth
from muscleinput.sources.myo.dongle import MyoDongleSource, check_dongle
from tests.rigs.bled112 import dongle
from tests.rigs.bluez import bluez, system_bus

pytestmark = pytest.mark.usefixtures("loopback", "quick")


def plug_in(monkeypatch, *names):
    """A pseudo-terminal has no USB id."""
    ports = [SimpleNamespace(device=name, vid=0x2458, pid=1) for name in names]
    monkeypatch.setattr(dongle_port.list_ports, "comports", lambda: ports)


@pytest.mark.parametrize(
    ("state", "cause"),
    [
        ({"adapter": False}, "no Bluetooth LE adapter"),
        ({"powered": False}, "turned off"),
        ({"refusal": "org.freedesktop.DBus.Error.AccessDenied"}, "not allowed"),
        ({"refusal": "org.bluez.Error.InProgress"}, "busy"),
    ],
)
def test_bluetooth_failures(state, cause):
    with bluez(**state), pytest.raises(SourceError, match=cause) as failure:
        check_bluetooth()
    assert not isinstance(failure.value, SourceSetupError)


def test_no_bluetooth_service():
    with system_bus(), pytest.raises(SourceError, match="service is not running"):
        check_bluetooth()


def test_bluetooth_lists_bands_without_connecting(band):
    with bluez([band]):
        assert "is on" in check_bluetooth()
        assert [found.source for found in MyoBleSource.discover(0.7)] == [f"myo:{band.serial}"]
    assert band.connections == 0


def test_a_band_that_a_killed_program_left_connected_is_taken_over_but_one_in_use_is_not(band):
    band.connect()
    with bluez([band]), closing(create_source(f"myo:{band.serial}")) as source:
        assert source.open().identity == f"myo:{band.serial}"
        with pytest.raises(SourceError, match="in use"):
            create_source("myo").open()
        assert band.connected


def test_where_addresses_are_hidden_bands_are_asked_for_their_serial(band, neighbour, monkeypatch):
    monkeypatch.setattr(session, "COMPARE_SECONDS", 0.5)
    band.shown_as, neighbour.shown_as = (f"0000000{n}-AAAA-BBBB-CCCC-0123456789AB" for n in (1, 2))
    neighbour.in_reach = True
    with bluez([band, neighbour]):
        for name, chosen in [(neighbour.serial, neighbour), (band.shown_as, band)]:
            with closing(create_source(f"myo:{name}")) as source:
                assert source.open().identity == f"myo:{chosen.serial}"
    assert band.buzzes == neighbour.buzzes == [1]


def test_the_dongle_is_found_by_its_usb_id(band, monkeypatch):
    plug_in(monkeypatch)
    assert MyoDongleSource.discover(0.1) == []
    with pytest.raises(SourceError, match="No Myo dongle is plugged in"):
        check_dongle()
    with dongle([band]) as peer:
        plug_in(monkeypatch, peer.port)
        assert peer.port in check_dongle()
        assert [found.source for found in MyoDongleSource.discover(0.5)] == [f"myo-dongle:band={band.serial}"]


def test_a_dongle_in_use_and_then_unplugged(band):
    with dongle([band]) as peer, closing(create_source(f"myo-dongle:{peer.port}")) as source:
        source.open()
        with pytest.raises(SourceError, match="in use"):
            check_dongle(peer.port)
        peer.unplug()
        with pytest.raises(SourceError, match="unplugged"):
            source.read(5)


def test_a_port_that_is_missing_or_no_port(tmp_path):
    port = tmp_path / "port"
    with pytest.raises(SourceError, match="There is no port"):
        check_dongle(str(port))
    port.touch()
    with pytest.raises(SourceError, match="no serial port"):
        check_dongle(str(port))


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (SerialException(errno.EACCES, "could not open port"), "not allowed"),
        (SerialException("could not open port 'COM3': PermissionError(13, 'Zugriff verweigert', None, 5)"), "in use"),
        (SerialException("could not open port 'COM3': FileNotFoundError(2, '', None, 2)"), "no port"),
    ],
)
def test_refusals_that_cannot_be_staged(error, cause):
    assert cause in dongle_port.explain_refusal("COM3", error).cause
