"""From a force to a value in a range."""

# The exponent of each curve. `soft` gives more for a light touch; `hard` needs a firm one.
CURVES = {"linear": 1.0, "soft": 0.5, "hard": 2.0}


def scale(force: float, curve: str, low: float, high: float) -> float:
    """Map a force of 0 to `low` and 1 to `high`. Anything outside that, or not a number, takes an end."""
    level = min(force, 1.0) if force > 0 else 0.0
    return low + (high - low) * level ** CURVES[curve]
