"""Where each part of a YAML text begins and ends, and how a new value is written. The text must parse."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import yaml

from muscleinput.common.document import key_spelling


@dataclass
class Span:
    """Unlike PyYAML's nodes, an alias has its own position, and a block ends before the comments that follow it."""

    start: int
    end: int
    flow: bool = False
    entries: dict[str | int, "Entry"] | None = None  # None for a scalar or an alias


@dataclass
class Entry:
    value: Span
    start: int  # of its key, or of the item itself
    key_end: int = 0


def find_spans(text: str) -> Span | None:
    """None for a text with nothing but comments."""
    events = (event for event in yaml.parse(text, yaml.BaseLoader) if isinstance(event, _PARTS))
    first = next(events, None)
    span = _span(first, events, text) if first else None
    return span if span and span.start < span.end else None


_PARTS = (yaml.NodeEvent, yaml.CollectionEndEvent)


def _span(event: Any, events: Iterator[Any], text: str) -> Span:
    start = event.start_mark.index
    if not isinstance(event, yaml.CollectionStartEvent):
        return Span(start, start + len(text[start : event.end_mark.index].rstrip()))
    entries: dict[str | int, Entry] = {}
    end = start
    while not isinstance(child := next(events), yaml.CollectionEndEvent):
        first = _span(child, events, text)
        if isinstance(event, yaml.MappingStartEvent):
            entry = Entry(_span(next(events), events, text), first.start, first.end)
            entries[key_spelling(getattr(child, "value", ""))] = entry
        else:
            entry = entries[len(entries)] = Entry(first, first.start)
        end = entry.value.end
    flow = bool(event.flow_style)
    return Span(start, child.end_mark.index if flow and child.end_mark else end, flow, entries)


def inline(value: Any) -> str:
    """Plain data on one line. Any text reads back as itself, whatever symbols it holds."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{inline(key)}: {inline(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(inline, value)) + "]"
    if re.fullmatch(r"\w([\w+./ -]*[\w+./-])?", value):
        return value
    style = "'" if value.isprintable() else '"'
    return yaml.safe_dump(value, default_style=style, allow_unicode=True, width=math.inf).rstrip("\n")


def block(key: str | int, value: Any, *, flow_items: bool = False) -> list[str]:
    """The lines of one entry, as a person would write them. A number for a key means a list's item."""
    if isinstance(key, int):
        if flow_items or not isinstance(value, dict):
            return [f"- {inline(value)}"]
        pairs = [f"{inline(name)}: {inline(item)}" for name, item in value.items()]
        return [f"{' ' if number else '-'} {pair}" for number, pair in enumerate(pairs)]
    return [f"{inline(key)}:", *below(value)] if is_tall(value) else [f"{inline(key)}: {inline(value)}"]


def below(value: Any) -> list[str]:
    """The indented lines of a list or a group."""
    entries = value.items() if isinstance(value, dict) else enumerate(value)
    return [f"  {line}" for key, item in entries for line in block(key, item)]


def is_tall(value: Any) -> bool:
    return isinstance(value, dict) or (isinstance(value, list) and any(isinstance(item, dict) for item in value))
