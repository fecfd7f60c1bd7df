"""From samples to presses, releases and force."""
