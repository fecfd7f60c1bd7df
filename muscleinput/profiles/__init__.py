"""From presses and releases to actions."""
