import pytest
from hypothesis import given
from hypothesis import strategies as st

from muscleinput.desktop.keys import NAMED_KEYS, parse_shortcut, resolve_primary
from muscleinput.errors import MuscleInputError


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (" Ctrl + Tab ", ("ctrl", "tab")),
        ("ctrl++", ("ctrl", "+")),
        ("Control + plus", ("ctrl", "+")),
        ("ctrl+-", ("ctrl", "-")),
        ("+", ("+",)),
        ("Primary+W", ("primary", "w")),
        ("Page Down+shift", ("shift", "page_down")),
        ("cmd+Option+ESC", ("super", "alt", "escape")),
        ("F12", ("f12",)),
        ("volume-up", ("volume_up",)),
        ("É", ("é",)),
    ],
)
def test_spellings(text, keys):
    assert parse_shortcut(text) == keys


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ctlr+c", "Did you mean 'ctrl'"),
        ("ctrl-c", "Join keys with"),
        ("ctrl+", "lacks a key"),
        ("", "lacks a key"),
        ("a+A", "twice"),
        ("\x1b", r"'\\x1b' is not"),
    ],
)
def test_mistakes(text, message):
    with pytest.raises(MuscleInputError, match=message):
        parse_shortcut(text)


@given(st.lists(st.sampled_from(NAMED_KEYS) | st.sampled_from("+-_,a1ßя"), min_size=1, max_size=4, unique=True))
def test_the_canonical_spelling_parses_back(names):
    keys = parse_shortcut(" + ".join(names))
    assert sorted(keys) == sorted(names)
    assert parse_shortcut("+".join(keys)) == keys


def test_primary_follows_the_system():
    assert resolve_primary(("primary", "w"), "darwin") == ("super", "w")
    assert resolve_primary(("primary", "ctrl", "w"), "win32") == ("ctrl", "w")
