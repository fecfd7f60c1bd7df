import os
import socket
from dataclasses import replace

import pytest
from pythonosc.osc_message import OscMessage

from muscleinput.decoding.events import Event, Frame
from muscleinput.hand.poses import POSES
from muscleinput.hand.skeleton import JOINTS, POINTS, positions
from muscleinput.outputs.network.stream import values_of
from muscleinput.sources.lsl import load_pylsl
from tests.rigs import wait_until


@pytest.fixture
def receiver(loopback):
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(30)
        yield receiver


def received(receiver, count):
    return {message.address: message.params for message in (OscMessage(receiver.recv(999)) for _ in range(count))}


def test_an_osc_message(bind, receiver):
    (send,) = bind(f"osc: {{to: {receiver.getsockname()[1]}, address: /tap, args: [1, '{{level}}']}}")
    send(level=0.5)
    assert receiver.recv(999) == bytes.fromhex("2f746170 00000000 2c696600 00000001 3f000000")


def test_the_osc_stream_lets_go_with_everything_else(bind, receiver, outputs, pressed):
    bind(stream=f"osc: {receiver.getsockname()[1]}")
    outputs.observe(pressed)
    assert received(receiver, 4) == {
        "/muscleinput/press": ["index", 0.75],
        "/muscleinput/force": [0.5],
        "/muscleinput/force_index": [0.75],
        "/muscleinput/angle_wrist": [12],
    }
    outputs.release_all()
    after = received(receiver, 4)
    assert (after["/muscleinput/release"], after["/muscleinput/force"]) == (["index", 0], [0])


def test_a_closed_osc_port_is_a_problem(bind, receiver, problem):
    (send,) = bind(f"osc: {{to: {receiver.getsockname()[1]}, address: /tap}}")
    receiver.close()
    send()
    problem("Nothing receives OSC")


def test_a_learnt_force_does_not_hide_the_plain_one(pressed):
    values = values_of(replace(pressed, targets={"force": 30.0}))
    assert (values["force"], values["learnt_force"]) == (0.5, 30)


def test_lsl_inlets_get_events_and_values(bind, outputs, pressed):
    name, pylsl = f"arm{os.getpid()}", load_pylsl()
    bind(stream=f"lsl: {name}")
    outputs.observe(replace(pressed, events=()))
    events, values = (
        pylsl.StreamInlet(wait_until(lambda part=part: pylsl.resolve_byprop("name", f"{name} {part}", timeout=1))[0])
        for part in ("events", "values")
    )
    events.open_stream(30)
    values.open_stream(30)
    bind(stream=f"lsl: {name}")  # a change of profile keeps the outlets
    outputs.observe(pressed)
    outputs.release_all()
    assert [events.pull_sample(30)[0] for _ in range(2)] == [["press index"], ["release index"]]
    assert values.info(30).get_channel_labels() == ["force", "force_index", "angle_wrist"]
    assert [values.pull_sample(30)[0] for _ in range(2)] == [[0.5, 0.75, 12], [0, 0, 12]]


@pytest.fixture
def pointing(pressed):
    return replace(pressed, targets={"force_index": 9.0, "curl_ring": 1.0}, angles=POSES["point"])


def test_osc_carries_the_hand(bind, receiver, outputs, pointing):
    bind(stream=f"osc: {receiver.getsockname()[1]}")
    outputs.observe(pointing)
    got = received(receiver, 7)
    assert (got["/muscleinput/curl_ring"], got["/muscleinput/learnt_force_index"]) == ([1], [9])
    assert got["/muscleinput/hand/angles"] == pytest.approx([POSES["point"][joint] for joint in JOINTS])
    tip = 3 * POINTS.index("ring_tip")
    assert got["/muscleinput/hand/positions"][tip : tip + 3] == pytest.approx(positions(POSES["point"])["ring_tip"])


def test_lsl_carries_the_hand_and_keeps_its_channels_through_a_gap(bind, outputs, pointing):
    name, pylsl = f"hand{os.getpid()}", load_pylsl()
    bind(stream=f"lsl: {name}")
    outputs.observe(pointing)
    inlets = {}
    for part in ("hand", "values"):
        found = wait_until(lambda part=part: pylsl.resolve_byprop("name", f"{name} {part}", timeout=1))
        inlets[part] = pylsl.StreamInlet(found[0])
        inlets[part].open_stream(30)
    outputs.observe(Frame(2.0, {"index": 0.0}, 0.0, {"index": 0.0}, {}, (Event(2.0, "index", False, 1.0, 0.0),)))
    outputs.observe(pointing)
    assert [inlets["values"].pull_sample(30)[0] for _ in range(2)] == [[0, 0, 0, 1], [0.5, 0.75, 9, 1]]
    hand = dict(zip(inlets["hand"].info(30).get_channel_labels(), inlets["hand"].pull_sample(30)[0], strict=True))
    assert (hand["angle_index_pip"], hand["angle_ring_pip"]) == (0, 110)
    assert hand["pos_index_tip_y"] == pytest.approx(positions(POSES["point"])["index_tip"][1])
