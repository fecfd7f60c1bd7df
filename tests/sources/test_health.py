import numpy as np

from muscleinput.sources.base import Chunk, Motion, StreamInfo
from muscleinput.sources.health import Health


def news_of(health, seconds, dead=()):
    samples = np.random.default_rng(seconds).normal(0, 5, (200 * seconds, 4))
    samples[:, list(dead)] = 0
    return [text for part in np.split(samples, 20 * seconds) for text in health.add(Chunk(part))]


def test_a_lasting_change_is_told_once_and_a_brief_one_never():
    health = Health(StreamInfo("the band", 4, 200))
    assert news_of(health, 5) + news_of(health, 1, dead=[1]) + news_of(health, 8) == []
    (told,) = news_of(health, 15, dead=[1])
    assert told.startswith("No signal on channel 2. ")
    assert health.quality == ("good", "dead", "good", "good")
    assert news_of(health, 15) == ["The signal is good again on channel 2."]


def test_battery_and_motion_are_kept_and_a_low_battery_is_told_once():
    health, nothing, motion = Health(StreamInfo("the band", 4, 200)), np.empty((0, 4)), Motion((0, 0, 1), (0, 0, 0))
    assert health.add(Chunk(nothing, battery=50, motion=motion)) == []
    assert [len(health.add(Chunk(nothing, battery=level))) for level in (10, 9, None)] == [1, 0, 0]
    assert (health.battery, health.motion) == (9, motion)
