"""The curves as SVG: a row for each name. Lines differ in dash as well as colour."""

from collections.abc import Mapping, Sequence
from html import escape
from itertools import groupby
from math import ceil, floor, log10

from muscleinput.tuning.measures import Data

_WIDTH, _HEIGHT = 250, 110  # of one chart
_LEFT, _TOP, _COLUMN, _ROW = 56, 112, 310, 178
_BLUE, _ORANGE, _INK = "#0b62a4", "#b84a00", "#222"
_STROKES = {
    "precision": f'stroke="{_BLUE}"',
    "recall": f'stroke="{_ORANGE}" stroke-dasharray="7 4"',
    "false_per_minute": f'stroke="{_INK}"',
    "delay_ms": f'stroke="{_INK}"',
    "chosen": 'stroke="#555" stroke-dasharray="2 3"',
}
_CHARTS = {
    "precision and recall": ("precision", "recall"),
    "false presses a minute": ("false_per_minute",),
    "delay in ms": ("delay_ms",),
}


def draw(curves: Mapping[str, Sequence[Data]], thresholds: Mapping[str, float], caption: str) -> str:
    width, height = _COLUMN * len(_CHARTS) + 20, _TOP + _ROW * len(curves) - 16
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        f'font-family="sans-serif" font-size="12" fill="{_INK}" role="img">',
        '<title>Measures against threshold</title><rect width="100%" height="100%" fill="white"/>',
        _text(16, 26, "Measures against threshold", 'font-size="17" font-weight="bold"'),
        _text(16, 46, caption),
    ]
    for place, key in enumerate(("precision", "recall", "chosen")):
        parts += [_line([(16 + 130 * place, 66), (48 + 130 * place, 66)], key), _text(54 + 130 * place, 70, key)]
    for column, (title, keys) in enumerate(_CHARTS.items()):
        values = [point[key] or 0 for points in curves.values() for point in points for key in keys]
        limits = -_round_up(-min(values)) if min(values) < 0 else 0, _round_up(max([1, *values]))
        for row, (name, points) in enumerate(curves.items()):
            parts.append(f'<g transform="translate({_LEFT + _COLUMN * column} {_TOP + _ROW * row})">')
            parts.append(_text(0, -12, f"{name[:16]}: {title}", 'font-weight="bold"'))
            parts += [*_chart(points, keys, limits, thresholds[name]), "</g>"]
    return "\n".join([*parts, "</svg>\n"])


def _chart(points: Sequence[Data], keys: Sequence[str], limits: tuple[float, float], chosen: float) -> list[str]:
    low, high = limits

    def at(level: float, value: float) -> tuple[float, float]:
        return _WIDTH * level, _HEIGHT * (high - value) / (high - low)

    parts = [_text(_WIDTH / 2, _HEIGHT + 31, f"threshold (chosen: {chosen:g})", 'text-anchor="middle" fill="#555"')]
    for value in (low, (low + high) / 2, high):
        y = at(0, value)[1]
        parts += [f'<path d="M0 {y:.1f}H{_WIDTH}" stroke="#ddd"/>', _text(-7, y + 4, f"{value:g}", 'text-anchor="end"')]
    parts += [_text(_WIDTH * tick / 5, _HEIGHT + 16, f"{tick / 5:g}", 'text-anchor="middle"') for tick in range(6)]
    parts.append(_line([at(chosen, low), at(chosen, high)], "chosen"))
    for key in keys:
        spots = [None if point[key] is None else at(point["threshold"], point[key]) for point in points]
        parts += [_line(list(filter(None, run)), key) for known, run in groupby(spots, bool) if known]
    return parts


def _round_up(value: float) -> float:
    unit = 10.0 ** floor(log10(value))
    return ceil(value / unit) * unit


def _line(spots: Sequence[tuple[float, float]], key: str) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in spots)
    return f'<polyline points="{path}" fill="none" stroke-width="2" {_STROKES[key]}/>'


def _text(x: float, y: float, words: str, style: str = "") -> str:
    safe = escape("".join(char if char.isprintable() else "?" for char in words))
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{safe}</text>'
