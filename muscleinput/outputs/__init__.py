"""From actions to the outside world."""
