"""What the app costs with its panel served but closed: processor, memory, and growth over a working day. Linux only.

usage: python -m benchmarks.app_load [--seconds N] [--hours N] [--no-tray]
"""

import argparse
import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from importlib import import_module
from pathlib import Path
from typing import Any
from urllib.request import ProxyHandler, build_opener

from benchmarks.key_latency import listening_window, rigs, write_profile  # first: it enters the network namespace

# isort: split
import numpy as np
import psutil

from benchmarks.common import TAPS, taps, verdict, write_looped
from muscleinput.model_file.archive import save_model
from muscleinput.training.fit import train

CPU_BUDGET, MEMORY_BUDGET = 0.03, 150.0  # of a core; MB
GROWTH_BUDGET = 1.0  # MB: what the allocator's own wandering can explain
LEAD = 3.0  # seconds of signal before the measurement starts
SPARE = 600.0  # seconds of signal, so that a fast replay does not end between two looks

Ask = Callable[[str], dict[str, Any]]  # GET one of the API's routes


@contextmanager
def running(folder: Path, recording: Path, *options: object) -> Iterator[tuple[psutil.Process, Ask]]:
    words = ("run", "--source", f"replay:{recording}", "--model", folder / "model", "--panel-port", 0)
    command, log = rigs.muscleinput_command(*words, *options), folder / "stderr"
    with log.open("w") as file, rigs.child_process(command, stdout=subprocess.DEVNULL, stderr=file) as child:
        link = rigs.wait_until(lambda: re.search(r"(http://\S+/)(\?token=\S+)", log.read_text()))

        def ask(route: str) -> dict[str, Any]:
            with build_opener(ProxyHandler({})).open(f"{link[1]}api/{route}{link[2]}", timeout=120) as response:
                return dict(json.load(response))

        rigs.wait_until(lambda: ask("status")["time"] > LEAD, 120)
        yield psutil.Process(child.pid), ask


def megabytes(process: psutil.Process) -> float:
    """Resident, with any helper processes."""
    return float(sum(one.memory_info().rss for one in (process, *process.children(recursive=True))) / 1e6)


def share_of_core(process: psutil.Process, seconds: float) -> float:
    start, before = time.monotonic(), sum(process.cpu_times()[:4])
    time.sleep(seconds)
    return float((sum(process.cpu_times()[:4]) - before) / (time.monotonic() - start))


def judge_locked(process: psutil.Process, ask: Ask, seconds: float) -> bool:
    share, last = share_of_core(process, seconds), ask("status")
    print(f"Paced for {seconds:g} s, {last['state']}, {last['actions']} keys: {share:.2%} of a core")
    return verdict(f"under {CPU_BUDGET:.0%} of a core while locked", last["state"] == "locked" and share < CPU_BUDGET)


def judge_pace(process: psutil.Process, ask: Ask, seconds: float) -> bool:
    first, share = ask("status"), share_of_core(process, seconds)
    memory, last = megabytes(process), ask("status")
    keys = last["actions"] - first["actions"]
    tray = "with" if any("libgtk" in part.path for part in process.memory_maps()) else "without"
    print(f"Paced for {seconds:g} s, {keys} keys, {tray} GTK: {share:.2%} of a core, {memory:.0f} MB")
    ask("tuning")
    tuned = megabytes(process)
    print(f"After the Tune page's calculation: {tuned:.0f} MB")
    return all(
        [
            verdict(f"under {CPU_BUDGET:.0%} of a core while tapping", keys > 0 and share < CPU_BUDGET),
            verdict(f"under {MEMORY_BUDGET:g} MB", max(memory, tuned) < MEMORY_BUDGET),
        ]
    )


def waking_cost(seconds: int = 2) -> float:
    """The share of a core that it takes here to wake for each of a Myo's 100 packets a second, and do nothing."""
    before = time.thread_time()
    for _ in range(100 * seconds):
        time.sleep(0.01)
    return (time.thread_time() - before) / seconds


def judge_growth(process: psutil.Process, ask: Ask, hours: float) -> bool:
    looks = []
    while (last := ask("status"))["time"] < 3600 * hours:
        looks.append((last["time"] / 3600, megabytes(process), process.num_fds(), process.num_threads()))
        time.sleep(0.25)
    # The first quarter fills caches and buffers. Medians ignore the block of the file that is being read.
    _, early, _, late = (np.median(quarter, axis=0) for quarter in np.array_split(np.array(looks), 4))
    span, memory, files, threads = late - early
    print(f"Fast for {hours:g} hours, {last['actions']} keys: {early[1]:.1f} MB early, {late[1]:.1f} MB late")
    print(f"Over the {span:.1f} hours between: {memory:+.2f} MB, {files:+g} open files, {threads:+g} threads")
    steady = last["actions"] > 0 and memory < GROWTH_BUDGET and files <= 0 and threads <= 0
    return verdict(f"no growth (under {GROWTH_BUDGET:g} MB)", steady)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=20, help="at the recording's own pace")
    parser.add_argument("--hours", type=float, default=8, help="replayed fast; 0 leaves this out")
    parser.add_argument("--no-tray", action="store_true")
    args = parser.parse_args()
    print(f"Data: {TAPS}, looped")
    print(f"On this machine, a thread that only wakes 100 times a second takes {waking_cost():.2%} of a core")
    calibration, test = taps()
    model = train([calibration])
    with listening_window(), nullcontext() if args.no_tray else import_module("tests.rigs.tray").desktop_shell():
        folder = Path(os.environ["XDG_DATA_HOME"])
        recording = folder / "looped.csv"
        save_model(model, folder / "model")
        write_looped(recording, test.emg, test.rate, max(args.seconds, 3600 * args.hours) + SPARE)
        tray = ["--no-tray"] * args.no_tray
        with running(folder, recording, "--profile", "desktop", *tray) as (process, ask):
            met = judge_locked(process, ask, args.seconds)
        options = ["--profile", write_profile(model.names), "--unlocked", *tray]
        with running(folder, recording, *options) as (process, ask):
            met &= judge_pace(process, ask, args.seconds)
        if args.hours:
            with running(folder, recording, *options, "--fast") as (process, ask):
                met &= judge_growth(process, ask, args.hours)
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
