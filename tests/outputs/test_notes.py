import pytest

from muscleinput.errors import MuscleInputError
from muscleinput.profiles.music import note_number


def test_names_and_numbers():
    notes = {"C4": 60, "c#4": 61, "Bb3": 58, "b3": 59, "A 4": 69, "E♭4": 63, "C-1": 0, "G9": 127, "010": 10, 64: 64}
    assert {text: note_number(text) for text in notes} == notes


@pytest.mark.parametrize("text", ["H4", "C", "", "60.5", "128", "-1", "G#9", "Cb-1", "9" * 5000])
def test_mistakes(text):
    with pytest.raises(MuscleInputError):
        note_number(text)
