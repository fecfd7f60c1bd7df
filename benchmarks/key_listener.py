"""Print the time at which each key press reaches the focused X window. A process of its own, like any real app."""

import sys
import time
from contextlib import redirect_stdout

from Xlib import X
from Xlib.display import Display


def main() -> None:
    with redirect_stdout(sys.stderr):  # python-xlib may print a warning
        display = Display()
    display.get_input_focus().focus.change_attributes(event_mask=X.KeyPressMask)
    display.sync()
    print("ready", flush=True)
    while True:
        if display.next_event().type == X.KeyPress:
            print(time.monotonic(), flush=True)


if __name__ == "__main__":
    main()
