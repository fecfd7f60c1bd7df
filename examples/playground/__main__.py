"""Squeeze and lift things with your muscles: `python -m examples.playground [LINK]`, while muscleinput runs.

client.py reads the hand from the WebSocket, physics.py moves the world, and drawing.py shows it.
"""

import argparse
import asyncio
import sys
import time
from contextlib import suppress

from .client import Hand, NoAppError, find_link, follow
from .physics import World

FRAME = 1 / 40  # seconds


async def play(link: str) -> None:
    try:
        from .drawing import Window
    except ImportError:
        sys.exit("This Python has no tkinter. On Debian or Ubuntu, install python3-tk.")

    hand, world, window = Hand(), World(), Window()
    listening = asyncio.create_task(follow(link, hand))
    before = time.monotonic()
    while window.is_open and not listening.done():
        now = time.monotonic()
        for news in world.step(now - before, hand, window.pointer):
            print(news, flush=True)
        window.draw(world, hand)
        before = now
        await asyncio.sleep(FRAME)
    if listening.done():
        listening.result()
        print("muscleinput has quit.")


def main() -> None:
    parser = argparse.ArgumentParser("python -m examples.playground", description="Squeeze and lift things.")
    parser.add_argument("link", nargs="?", help="the panel's link (default: that of the running app)")
    try:
        with suppress(KeyboardInterrupt):
            asyncio.run(play(parser.parse_args().link or find_link()))
    except NoAppError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
