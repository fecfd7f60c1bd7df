"""Notes, chords by name, and octave shifts."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, ValidationInfo

from muscleinput.errors import MuscleInputError, did_you_mean
from muscleinput.profiles.values import Mistake, scalar

MAX_NOTES = 12

# Semitones above the root.
CHORDS = {
    "major": (0, 4, 7),
    "minor": (0, 3, 7),
    "dim": (0, 3, 6),
    "aug": (0, 4, 8),
    "sus2": (0, 2, 7),
    "sus4": (0, 5, 7),
    "power": (0, 7),
    "dom7": (0, 4, 7, 10),
    "major7": (0, 4, 7, 11),
    "minor7": (0, 3, 7, 10),
    "dim7": (0, 3, 6, 9),
}
_OTHER_SPELLINGS = {"maj": "major", "min": "minor", "m": "minor", "7": "dom7", "maj7": "major7", "m7": "minor7"}
_PITCHES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
_CHORD = re.compile(r"([a-g][^\s\d-]?-?\d)(\s*[a-z].*|\s+7)")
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


def transposed(note: str, semitones: int) -> str | None:
    """The note that far away, or None beyond MIDI's range."""
    if not semitones:
        return note
    number = note_number(note) + semitones
    return f"{_PITCHES[number % 12]}{number // 12 - 1}" if 0 <= number <= 127 else None


def _read(text: str) -> list[str]:
    chord = _CHORD.fullmatch(text.lower())
    root = "".join((chord[1] if chord else text).split()).capitalize()
    note_number(root)
    if not chord:
        return [root]
    quality = "".join(chord[2].split())
    if not (steps := CHORDS.get(_OTHER_SPELLINGS.get(quality, quality))):
        raise Mistake(f"'{quality}' is not a kind of chord", did_you_mean(quality, CHORDS))
    notes = [note for step in steps if (note := transposed(root, step))]
    if len(notes) < len(steps):
        raise Mistake(f"The chord '{text}' goes beyond MIDI's range", "Use a lower octave.")
    return notes


def _notes(value: Any, info: ValidationInfo) -> str | tuple[str, ...]:
    parts = value if isinstance(value, list) else [value]
    if not 1 <= len(parts) <= MAX_NOTES:
        raise Mistake(f"'note' takes 1 to {MAX_NOTES} notes", "Write C4, C4 major or [C4, E4, G4].")
    read: Any = scalar(_read, "C4").func
    notes = tuple({note_number(note): note for part in parts for note in read(part, info)}.values())
    return notes[0] if len(notes) == 1 else notes


Notes = Annotated[str | tuple[str, ...], BeforeValidator(_notes)]
