import pytest

from muscleinput.errors import RecordingError
from muscleinput.recording.labels import find_labels, read_labels
from muscleinput.recording.types import Label

HEADER = "onset\tduration\ttrial_type\n"
CLEAN = HEADER + "1.5\t0.25\tlittle\n3\t0\tcafé\n"


def read(folder, content):
    path = folder / "a.events.tsv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_labels(path)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        "My taps\n\n" + CLEAN.replace("\t", ";").replace(".", ","),
        "Trial Type,Onset (ms),duration_ms\nCafé,3000,n/a\n,,\nPinky,1500,250\nREST,0,1\nn/a,1,1",
        "start,end,label\n1.5,1.75,little finger\n3,3,café\n",
    ],
    ids=range(5),
)
def test_untidy_labels_read_as_clean_ones(tmp_path, content):
    assert read(tmp_path, content) == (Label(1.5, 0.25, "little"), Label(3, 0, "café"))


def test_force_is_optional(tmp_path):
    labels = read(tmp_path, "onset\ttrial_type\tforce\n1\tring\t0.4\n2\tring\tn/a\n")
    assert [label.force for label in labels] == [0.4, None]


@pytest.mark.parametrize("row", ["soon\t1\tring", "1\t-1\tring", "1,234\t1\tring", "n/a\t1\tring", "1\t1"])
def test_a_bad_row_is_named(tmp_path, row):
    with pytest.raises(RecordingError, match=r"a\.events\.tsv:2: "):
        read(tmp_path, HEADER + row)


@pytest.mark.parametrize("name", ["a_events.tsv", "A.Events.csv", "a.csv.events.tsv", "a.events.tsv.txt", "a.tsv"])
def test_a_near_miss_is_used_with_a_warning(tmp_path, caplog, name):
    (tmp_path / "ab.events.tsv").write_text(HEADER)
    assert find_labels(tmp_path / "a.csv") is None
    (tmp_path / name).write_text(HEADER)
    assert find_labels(tmp_path / "a.csv") == tmp_path / name
    assert name in caplog.text


def test_a_guessed_name_is_warned_of(tmp_path, caplog):
    read(tmp_path, CLEAN)
    assert not caplog.text
    read(tmp_path, CLEAN.encode("cp1252"))
    assert "'café' is a guess" in caplog.text


def test_a_stray_byte_spoils_no_other_name(tmp_path):
    assert read(tmp_path, b"\xff title\n" + CLEAN.encode())[1].name == "café"
