"""From presses and releases to actions, with no I/O and no clock but the frames' own."""
