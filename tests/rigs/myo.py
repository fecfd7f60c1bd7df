"""A Myo as a radio sees it. It shares no code with the product, and stays silent if it is set up wrongly."""

import threading
from collections import deque

import numpy as np

BATTERY, INFO, FIRMWARE, COMMAND, IMU = 0x11, 0x15, 0x17, 0x19, 0x1C
EMG = (0x2B, 0x2E, 0x31, 0x34)
IMU_PACKET = bytes.fromhex("3e2eab2be5f824004e01bd0757000300f5fffcff")
DROP = "drop"
TICK = 0.003  # seconds between packets: about three times as fast as a real band


def packets(samples):
    return [pair.tobytes() for pair in np.asarray(samples, np.int8)[: len(samples) // 2 * 2].reshape(-1, 16)]


class Band:
    def __init__(self, serial="D2:3B:85:94:32:8E", signal=-50, firmware="01000500b2070200"):
        self.serial, self.signal = serial, signal
        self.address = bytes.fromhex(serial.replace(":", ""))[::-1]
        self.values = {BATTERY: bytes([87]), INFO: self.address + bytes(14), FIRMWARE: bytes.fromhex(firmware)}
        self.shown_as = serial  # macOS shows an id of its own instead
        self.in_reach = True
        self.connections = 0
        self.commands = []
        self._script = deque()
        self._lock = threading.Lock()
        self.disconnect()

    @property
    def advertising(self):
        return self.in_reach and not self.connected

    @property
    def buzzes(self):
        return [command[2] for command in self.commands if command[0] == 3]

    def play(self, samples):
        self._script.extend(packets(samples))

    def drop(self):
        """Lose the link once what was played so far is sent."""
        self._script.append(DROP)

    def connect(self):
        self.connected = True
        self.connections += 1

    def disconnect(self):
        with self._lock:
            self.connected, self.never_sleeps, self.subscribed = False, False, set()
            self._emg_mode = self._imu_mode = self._sent = 0

    def write(self, command):
        self.commands.append(bytes(command))
        opcode, length, *payload = command
        if (opcode, length, len(payload)) == (1, 3, 3):
            self._emg_mode, self._imu_mode, _ = payload
        elif (opcode, length, len(payload)) == (9, 1, 1):
            self.never_sleeps = payload == [1]

    def tick(self):
        """The (handle, packet) notifications of one moment, or DROP."""
        with self._lock:
            if not (self._script and self.never_sleeps and self._emg_mode == 2 and self.subscribed >= set(EMG)):
                return []
            if (packet := self._script.popleft()) == DROP:
                return DROP
            turn, self._sent = self._sent % 4, self._sent + 1
            moves = self._imu_mode == 1 and IMU in self.subscribed and turn % 2 == 0
            return [(IMU, IMU_PACKET)] * moves + [(EMG[turn], packet)]
