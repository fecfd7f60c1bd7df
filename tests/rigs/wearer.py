"""Play the simulated arm of a running app."""

import pytest

from tests.rigs import wait_until

TRIES = 5
LONGEST_PLAY = 5.0  # seconds of signal


def play_until(heard, play, status):
    """The arm is noisy, so about one tap in a hundred is missed. Like a wearer, this then plays again.

    Each try is heard out, so that no tap of it is left over for the test's next step.
    """
    for _ in range(TRIES):
        play()
        end = status()["time"] + LONGEST_PLAY
        wait_until(lambda end=end: status()["time"] > end)
        if heard():
            return
    pytest.fail(f"the simulated arm was not heard in {TRIES} tries")


def click_until(heard, page, button, status):
    """`button` is one of the panel's that play the arm."""

    def click():
        with page.expect_response("**/api/simulator"):
            page.get_by_role("button", name=button, exact=True).click()

    play_until(heard, click, status)
