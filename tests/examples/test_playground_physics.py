import pytest

from examples.playground.client import Hand
from examples.playground.physics import World


def live(world, hand, aim=None):
    return [news for _ in range(80) for news in world.step(1 / 40, hand, aim)]


def test_one_force_dents_soft_balls_more_than_stiff_ones_and_they_recover():
    world = World()
    live(world, Hand(0.3))
    gentle = world.balls[0].strain
    live(world, Hand(0.9))
    beach, volley, bowling = (ball.strain for ball in world.balls)
    assert 1 > beach > gentle > 0
    assert beach > 2 * volley > 100 * bowling
    live(world, Hand())
    assert world.balls[0].strain < 1e-6


def test_a_heavy_thing_needs_a_firm_grasp_and_falls_where_it_slips():
    world = World()
    shot = world.things[-1]
    live(world, Hand(), shot.x)
    assert live(world, Hand(0.2, ["fist"])) == []
    assert live(world, Hand(0.8, ["fist"]), 0.55) == ["Iron shot picked up by fist"]
    assert shot.height > 0.1
    assert live(world, Hand(0.2, ["fist"]))[0] == "Iron shot slipped"
    assert (shot.x, shot.height) == (pytest.approx(0.55), 0)


@pytest.mark.parametrize("hand", [Hand(0.9), Hand(0.9, ["extension"]), Hand(0.9, ["point"], {"ring": 1.0})])
def test_an_open_hand_picks_nothing_up(hand):
    assert live(World(), hand) == []
