"""Turns examples into windows, and packs the windows into batches of one shape with almost no padding."""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

import numpy as np
import torch
from tokenizers import Tokenizer
from torch import Tensor

from .example import HEADS, Example
from .public_labels import CHILD, SWEARING
from .windows import WINDOW_TOKENS, frame, room_for_text

ROWS_PER_BATCH = 16
PRESUMED_WEIGHT = 0.3
LONGEST_EXCERPT = 1500
UNKNOWN = -1.0


@dataclass
class Window:
    ids: list[int]
    types: list[int]
    targets: list[float]
    weights: list[float]
    token_targets: list[float]


@dataclass
class Batch:
    ids: Tensor
    types: Tensor
    positions: Tensor
    owners: Tensor
    """Which window each token belongs to, or -1 for padding."""
    token_targets: Tensor
    targets: Tensor
    weights: Tensor


def cut_window(example: Example, tokenizer: Tokenizer, random: Random) -> Window:
    text = example.text
    if not example.span and len(text) > LONGEST_EXCERPT and example.is_harmless():
        text = text[random.choice([0, random.randrange(len(text) - LONGEST_EXCERPT)]) :][:LONGEST_EXCERPT]
    encoding = tokenizer.encode(text, add_special_tokens=False)
    prompt_ids = tokenizer.encode(example.prompt[-LONGEST_EXCERPT:], add_special_tokens=False).ids
    room = room_for_text(prompt_ids)
    span_start, span_end = example.span or (0, 0)
    offsets = encoding.offsets
    inside = [span_start < end and start < span_end for start, end in offsets]
    last_start = max(0, len(inside) - room)
    if any(inside):
        first, slack = inside.index(True), room - sum(inside)
        start = min(last_start, max(0, first - random.randint(min(0, slack), max(0, slack))))
    else:
        start = random.choice([0, last_start, random.randint(0, last_start)])
    shown = slice(start, start + room)
    ids, types = frame(encoding.ids[shown], example.source, prompt_ids)

    visible = text[offsets[shown][0][0] : offsets[shown][-1][1]] if offsets else ""
    presumed = dict(example.presumed)
    if example.language == "en":
        presumed |= {"profanity": float(bool(SWEARING.search(visible))), "minor": float(bool(CHILD.search(visible)))}
    labels = presumed | example.labels
    weights = [1.0 if head in example.labels else PRESUMED_WEIGHT * (head in presumed) for head in HEADS]

    token_targets = [UNKNOWN] * len(ids)
    is_attack = labels.get("prompt_injection")
    if is_attack == 0 or (is_attack and (example.span or len(ids) < WINDOW_TOKENS // 4)):
        marks = [float(bool(is_attack) and (mark or not example.span)) for mark in inside[shown]]
        token_targets[1 : 1 + len(marks)] = marks
    return Window(ids, types, [labels.get(head, 0.0) for head in HEADS], weights, token_targets)


def pack_batches(windows: Iterator[Window]) -> Iterator[Batch]:
    waiting: list[Window] = []
    while True:
        rows: list[list[Window]] = [[] for _ in range(ROWS_PER_BATCH)]
        free = [WINDOW_TOKENS] * ROWS_PER_BATCH
        while sum(len(window.ids) for window in waiting) < 1.15 * sum(free):
            waiting.append(next(windows))
        left_over = []
        # Whatever has waited longest goes first, so packing does not change the mixture.
        for window in waiting:
            fitting = [row for row in range(ROWS_PER_BATCH) if free[row] >= len(window.ids)]
            if not fitting:
                left_over.append(window)
                continue
            row = min(fitting, key=free.__getitem__)
            rows[row].append(window)
            free[row] -= len(window.ids)
        waiting = left_over
        yield _to_batch(rows)


def _to_batch(rows: list[list[Window]]) -> Batch:
    shape = (ROWS_PER_BATCH, WINDOW_TOKENS)
    ids, types, positions = (np.zeros(shape, np.int64) for _ in range(3))
    owners = np.full(shape, -1, np.int64)
    token_targets = np.full(shape, UNKNOWN, np.float32)
    packed: list[Window] = []
    for row, windows in enumerate(rows):
        start = 0
        for window in windows:
            place = row, slice(start, start + len(window.ids))
            ids[place], types[place], positions[place] = window.ids, window.types, range(len(window.ids))
            owners[place], token_targets[place] = len(packed), window.token_targets
            packed.append(window)
            start += len(window.ids)
    weights = torch.tensor([window.weights for window in packed])
    targets = torch.tensor([window.targets for window in packed], dtype=torch.float32)
    return Batch(*map(torch.as_tensor, (ids, types, positions, owners, token_targets, targets, weights)))
