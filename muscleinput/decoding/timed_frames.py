"""A recording on disk through a decoder. `decode` and the tuner share this, so that they cannot disagree."""

from collections.abc import Iterator

from muscleinput.decoding.decoder import Decoder
from muscleinput.decoding.events import Frame
from muscleinput.recording.file import RecordingFile
from muscleinput.recording.reader import labels_shift


def timed_frames(recording: RecordingFile, decoder: Decoder, rate: float) -> Iterator[tuple[float, Frame, bool]]:
    """Each frame with the time of its newest sample, on the clock of the recording's labels.

    The flag is False for a frame that only releases a press, at a long gap or at the end.
    """
    shift = labels_shift(recording)
    first, last_time = 0, 0.0
    for block in recording.blocks():
        if block.lost:
            for frame in decoder.skip(block.lost):
                into_gap = round(frame.time * rate) - first + 1
                yield last_time + into_gap / recording.rate, frame, into_gap > 0
            first += block.lost
        times = (block.time + shift).tolist()
        for frame in decoder.push(block.emg):
            yield times[round(frame.time * rate) - first], frame, True
        first, last_time = first + len(times), times[-1]
    for frame in decoder.interrupt():
        yield last_time, frame, False
