"""Built-in poses, each as all 21 angles."""

from muscleinput.common.names import FINGERS
from muscleinput.hand.skeleton import constrain, curled


def _straight(*fingers: str) -> dict[str, float]:
    return curled({finger: 1.0 for finger in FINGERS if finger not in fingers})


_TIPS_MEET = {"thumb_tm": 26.0, "thumb_tm_abduction": 4.0, "thumb_mcp": 20.0, "index_mcp": 30.0, "index_pip": 60.0}

POSES = {
    "open": _straight(*FINGERS),
    "fist": _straight(),
    "point": _straight("index"),
    "pinch": constrain(curled({}) | _TIPS_MEET),
    "peace": _straight("index", "middle") | {"index_abduction": 10.0, "middle_abduction": -10.0},
    "thumbs_up": _straight("thumb"),
    "horns": _straight("index", "little"),
}
