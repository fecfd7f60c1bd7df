"""Names of MIDI notes."""

import re

from muscleinput.errors import MuscleInputError

_SEMITONES = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11}
_ACCIDENTALS = {"": 0, "#": 1, "\N{MUSIC SHARP SIGN}": 1, "b": -1, "\N{MUSIC FLAT SIGN}": -1}
_NAME = re.compile(rf"([a-g])({'|'.join(_ACCIDENTALS)})(-?[0-9]{{1,2}})")


def note_number(text: str | int) -> int:
    """The MIDI number of `C4` (60), `C#4`, `Bb3` or `60`."""
    spelling = "".join(str(text).lower().split())
    if re.fullmatch(r"-?[0-9]{1,9}", spelling):
        number = int(spelling)
    elif name := _NAME.fullmatch(spelling):
        letter, accidental, octave = name.groups()
        number = 12 * (int(octave) + 1) + _SEMITONES[letter] + _ACCIDENTALS[accidental]
    else:
        raise MuscleInputError(
            f"{text!r} is not a note", "Write a letter and an octave, such as C4, F#3 or Bb5, or a number up to 127."
        )
    if not 0 <= number <= 127:
        raise MuscleInputError(f"The note {text!r} is outside MIDI's range", "Use C-1 to G9, or 0 to 127.")
    return number
