"""Label files: `NAME.events.tsv` beside the recording."""

import csv
import math
from pathlib import Path

from muscleinput.errors import RecordingError
from muscleinput.names import canonical_name
from muscleinput.recording.types import Label
from muscleinput.text import decode_text


def labels_path(recording: Path) -> Path:
    return recording.with_name(f"{Path(recording.name.removesuffix('.gz')).stem}.events.tsv")


def read_labels(path: Path) -> tuple[Label, ...]:
    rows = csv.DictReader(decode_text(path.read_bytes()).splitlines(), delimiter="\t")
    labels = []
    for row in rows:
        try:
            label = Label(float(row["onset"]), float(row["duration"]), canonical_name(row["trial_type"] or ""))
            if not label.name or not math.isfinite(label.end) or label.duration < 0:
                raise ValueError(label)
        except (KeyError, TypeError, ValueError) as error:
            raise RecordingError(
                f"{path}:{rows.line_num}: this is not a label",
                "Give onset and duration in seconds, and trial_type, separated by tabs.",
            ) from error
        labels.append(label)
    return tuple(sorted(labels))
