"""Give a model its named poses: from labels such as `pose:ok`, or from angles."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.common.names import FINGERS, pose_name
from muscleinput.decoding.decoder import Decoder
from muscleinput.decoding.model import Model
from muscleinput.errors import ModelError
from muscleinput.hand.fitted import FittedHand
from muscleinput.hand.matching import Pose, PoseSpace
from muscleinput.recording.types import Recording

_ALIKE = 0.05  # as PoseSpace measures it: a ninth of one finger's curl, which the decoder's error would hide
_NEEDS_ANGLES = "Train on a recording with angle columns, such as angle_index_pip or angle_index."


def without_pose_labels(recordings: Sequence[Recording]) -> list[Recording]:
    """A pose is matched from angles, so the classifier must not learn it."""
    plain = [replace(one, labels=tuple(x for x in one.labels if pose_name(x.name) is None)) for one in recordings]
    if any(one.labels for one in recordings) and not any(one.labels or one.targets for one in plain):
        raise ModelError(f"{recordings[0].name} has labels of poses, but no angles to match them by", _NEEDS_ANGLES)
    return plain


def shows_only_poses(recording: Recording) -> bool:
    return bool(recording.labels) and not recording.targets and all(pose_name(x.name) for x in recording.labels)


def with_labelled_poses(model: Model, recordings: Sequence[Recording]) -> Model:
    """A template is the median of its labels' later halves, since a hand follows a cue late."""
    shown: dict[str, list[Floats]] = defaultdict(list)
    for recording in recordings:
        if labels := [(name, x) for x in recording.labels if (name := pose_name(x.name)) is not None]:
            times, angles = _angles_in(model, recording)
            for name, label in labels:
                start, stop = np.searchsorted(times, [label.onset + label.duration / 2, label.end])
                shown[name].append(angles[start : stop + 1])
    poses = []
    for name, parts in shown.items():
        rows = np.concatenate(parts)
        if not np.isfinite(rows).any(axis=0).all():
            raise ModelError(f"Angles are missing at every label of the pose '{name}'", "Record that pose again.")
        poses.append(Pose(name, dict(zip(_hand(model).weights, np.nanmedian(rows, axis=0).tolist(), strict=True))))
    return with_poses(model, poses)


def with_described_poses(model: Model, described: Mapping[str, Mapping[str, float]]) -> Model:
    """`described` has all 21 angles of each pose, in degrees."""
    if described and not _hand(model).columns:
        raise ModelError(
            f"No angle column is named after a finger or its joints, so none can show '{next(iter(described))}'",
            "Name them like angle_index_pip or angle_index, or show the pose in a recording, labelled pose:NAME.",
        )
    return with_poses(model, [Pose(name, _hand(model).in_columns(angles)) for name, angles in described.items()])


def with_poses(model: Model, poses: Sequence[Pose]) -> Model:
    """Each takes the place of any of its name. Those that the model has are checked too, since a refit adds names."""
    merged = tuple({pose.name: pose for pose in (*model.poses, *poses)}.values())
    if not merged:
        return model
    for pose in merged:
        if not pose.name:
            raise ModelError("A pose has no name", "Write one, as in pose:ok.")
        if pose.name in FINGERS or pose.name in model.names:
            raise ModelError(f"'{pose.name}' names both a pose and a finger or gesture", "Rename one of them.")
    points = PoseSpace(_hand(model), merged).templates
    for (one, here), (other, there) in combinations(zip(merged, points, strict=True), 2):
        if np.linalg.norm(here - there) < _ALIKE:
            raise ModelError(
                f"The poses '{one.name}' and '{other.name}' look the same in the angles that the model has learnt",
                "Leave one out, or calibrate the fingers in which they differ.",
            )
    return replace(model, poses=merged)


def _hand(model: Model) -> FittedHand:
    if model.hand is None:
        raise ModelError("Poses are matched from angles, and the model has learnt none", _NEEDS_ANGLES)
    return model.hand


def _angles_in(model: Model, recording: Recording) -> tuple[Floats, Floats]:
    """Times, and (times, columns): as they were measured, or else as the model decodes them."""
    columns = list(_hand(model).weights)
    if all(name in recording.targets for name in columns):
        measured = np.column_stack([recording.targets[name] for name in columns]).astype(float)
        return np.arange(len(measured)) / recording.rate, measured
    model.check_fits(recording.channels, recording.rate, recording.name)
    frames = Decoder(model).push(recording.emg)
    decoded = np.array([[frame.targets[name] for name in columns] for frame in frames]).reshape(-1, len(columns))
    return np.array([frame.time for frame in frames]) * model.rate / recording.rate, decoded
