"""The far ends of a MindRove armband, a BrainFlow board and an LSL stream, each playing given samples.

Each has `source`, its `--source`; `carried(samples)`, what the wire makes of samples; `play(samples, connected)`,
which sends them in real time once `connected()` holds; and `drop()`, which ends the link without a word.
"""

import socket
import struct
import time

import numpy as np

from muscleinput.sources.lsl import load_pylsl
from tests.rigs import wait_until

MICROVOLTS = 0.045


def mindrove_packet(counts, counter, battery=80, acceleration=(0, 0, 16384), rotation=(0, 0, 0)):
    emg = b"".join(int(count).to_bytes(3, "big", signed=True) for count in np.ravel(counts))
    counters = struct.pack("<2I", counter % 2**32, (counter + 1) % 2**32)
    return b"\x02\x00" + emg + bytes([battery, 0, 0, 0, 0]) + struct.pack("<6h", *acceleration, *rotation) + counters


def mindrove_packets(samples):
    counts = np.round(samples / MICROVOLTS)
    return [mindrove_packet(counts[at : at + 2], at) for at in range(0, len(counts) - 1, 2)]


def cyton_table(samples):
    """BrainFlow's 24 rows for a Cyton: a counter, eight channels, and the time in row 22."""
    table = np.zeros((24, len(samples)))
    table[0], table[1:9] = np.arange(len(samples)) % 256, samples.T
    table[22] = 1.7e9 + np.arange(len(samples)) / 250
    return table


def free_udp_port():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def send_datagram(datagram, port, sender="127.0.0.1"):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as link:
        link.bind((sender, 0))
        link.sendto(datagram, ("127.0.0.1", port))


def paced(items, per_second):
    start = time.monotonic()
    for number, item in enumerate(items):
        time.sleep(max(start + number / per_second - time.monotonic(), 0))
        yield item


class MindRoveBand:
    def __init__(self, folder):
        self.port = free_udp_port()
        self.source = f"mindrove:127.0.0.1:{self.port}"

    def carried(self, samples):
        return np.round(samples / MICROVOLTS) * MICROVOLTS

    def play(self, samples, connected):
        first, *rest = mindrove_packets(samples)
        wait_until(lambda: send_datagram(first, self.port) or connected())  # its repeats are dropped
        for packet in paced(rest, 250):
            send_datagram(packet, self.port)

    def drop(self):
        """UDP has no link: the band has already fallen silent."""


class PlaybackBoard:
    def __init__(self, folder):
        self._file = folder / "cyton.tsv"
        self.source = f"brainflow:playback,master=cyton,file={self._file}"

    def carried(self, samples):
        """Also writes the file, which BrainFlow plays by itself at each connection."""
        np.savetxt(self._file, cyton_table(samples).T, fmt="%.6f", delimiter="\t")
        return np.round(samples, 6)

    def play(self, samples, connected):
        wait_until(connected)

    def drop(self):
        """The board falls silent where its file ends."""


class LslOutlet:
    def __init__(self, folder):
        self._name = f"{folder.parent.name}-{folder.name}"
        self.source = f"lsl:{self._name}"
        self._outlet = None

    def carried(self, samples):
        return samples.astype(np.float32).astype(float)

    def play(self, samples, connected):
        pylsl = load_pylsl()
        self._outlet = pylsl.StreamOutlet(pylsl.StreamInfo(self._name, "Other", 8, 200, "float32", self._name))
        wait_until(connected)
        for at in paced(range(0, len(samples), 2), 100):
            self._outlet.push_chunk(samples[at : at + 2].tolist())

    def drop(self):
        self._outlet = None
