"""Where the user's files live."""

from pathlib import Path

import platformdirs


def config_folder() -> Path:
    """Settings and profiles."""
    return platformdirs.user_config_path("muscleinput", appauthor=False, roaming=True)


def data_folder() -> Path:
    """Models and recordings."""
    return platformdirs.user_data_path("muscleinput", appauthor=False)


def state_folder() -> Path:
    """Logs, and what a running app leaves for its next start."""
    return platformdirs.user_state_path("muscleinput", appauthor=False)
