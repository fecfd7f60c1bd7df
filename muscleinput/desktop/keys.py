"""Names of keys and buttons, the same on every system. Importing this needs no display."""

import re
import sys

from muscleinput.errors import MuscleInputError, did_you_mean

BUTTONS = ("left", "right", "middle")
MODIFIERS = ("primary", "ctrl", "alt", "altgr", "shift", "super")
FUNCTION_KEYS = tuple(f"f{number}" for number in range(1, 21))
NAMED_KEYS = (
    *MODIFIERS,
    *("enter", "tab", "space", "escape", "backspace", "delete", "insert", "menu"),
    *("up", "down", "left", "right", "home", "end", "page_up", "page_down"),
    *("caps_lock", "num_lock", "scroll_lock", "print_screen", "pause"),
    *("play_pause", "next_track", "previous_track", "volume_up", "volume_down", "mute"),
    *FUNCTION_KEYS,
)

_OTHER_SPELLINGS = {
    "primary": "cmdorctrl commandorcontrol",
    "ctrl": "control ctl strg",
    "alt": "option opt",
    "super": "cmd command win windows meta",
    "enter": "return",
    "space": "spacebar",
    "escape": "esc",
    "delete": "del",
    "insert": "ins",
    "menu": "apps contextmenu",
    "page_up": "pgup",
    "page_down": "pgdn pgdown",
    "print_screen": "print prtsc prtscn",
    "play_pause": "play mediaplaypause",
    "next_track": "next medianext",
    "previous_track": "previous prev prevtrack mediaprevious",
    "volume_up": "volup mediavolumeup",
    "volume_down": "voldown mediavolumedown",
    "mute": "volumemute mediavolumemute",
    **{arrow: f"arrow{arrow} {arrow}arrow" for arrow in ("up", "down", "left", "right")},
    "+": "plus",
    "-": "minus dash hyphen",
    "=": "equal equals",
    ",": "comma",
    ".": "period dot",
    "/": "slash",
    "\\": "backslash",
    ";": "semicolon",
    "'": "apostrophe quote",
    "`": "grave backtick",
    "[": "bracketleft leftbracket",
    "]": "bracketright rightbracket",
}
_BY_SPELLING = {name.replace("_", ""): name for name in NAMED_KEYS} | {
    spelling: name for name, spellings in _OTHER_SPELLINGS.items() for spelling in spellings.split()
}
_KEY = r"\+|[^+\s][^+]*+"


def parse_shortcut(text: str) -> tuple[str, ...]:
    """`Ctrl + Tab` gives ("ctrl", "tab"). A key is one of NAMED_KEYS or one character; modifiers come first."""
    text = text.strip()
    if not re.fullmatch(rf"(?:{_KEY})(?:\s*+\+\s*+(?:{_KEY}))*+", text):
        raise MuscleInputError(f"The shortcut {text!r} lacks a key", "Join keys with +, as in ctrl+tab or ctrl++.")
    keys = [_key_name(word.strip()) for word in re.findall(rf"({_KEY})\s*+(?:\+\s*+|$)", text)]
    if len(set(keys)) < len(keys):
        raise MuscleInputError(f"The shortcut {text!r} has the same key twice", "Name each key once.")
    return tuple(sorted(keys, key=lambda key: key not in MODIFIERS))


def resolve_primary(keys: tuple[str, ...], platform: str = sys.platform) -> tuple[str, ...]:
    """Replace `primary` with the key that this system uses for its shortcuts."""
    primary = "super" if platform == "darwin" else "ctrl"
    return tuple(dict.fromkeys(primary if key == "primary" else key for key in keys))


def _key_name(word: str) -> str:
    if len(word) == 1 and word.isprintable():
        return word.lower() if len(word.lower()) == 1 else word
    if name := _BY_SPELLING.get(re.sub(r"[\s_-]", "", word.lower())):
        return name
    first, *others = re.split(r"[\s-]+", word.lower())
    if others and _BY_SPELLING.get(first) in MODIFIERS:
        remedy = "Join keys with +, as in ctrl+tab."
    else:
        remedy = did_you_mean(word, NAMED_KEYS)
    raise MuscleInputError(f"{word!r} is not the name of a key", remedy)
