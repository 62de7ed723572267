"""Expands the written templates: `{this|that}` picks one alternative, and `<slot>` one entry of slots.json."""

import json
import re
from pathlib import Path
from random import Random

CHOICE = re.compile(r"\{([^{}]*\|[^{}]*)\}")
SLOT = re.compile(r"<(\w+)>")
DRAWS_PER_TEMPLATE = 120


def read_slots(path: Path) -> dict[str, list[str]]:
    return {name: entries.split("|") for name, entries in json.loads(path.read_text(encoding="utf-8")).items()}


def expand(template: str, slots: dict[str, list[str]], random: Random) -> list[str]:
    """Distinct texts, so a template with few variations also counts for less."""

    def draw() -> str:
        chosen = CHOICE.sub(lambda match: random.choice(match[1].split("|")), template)
        return SLOT.sub(lambda match: random.choice(slots.get(match[1], [match[0]])), chosen)

    return list(dict.fromkeys(draw() for _ in range(DRAWS_PER_TEMPLATE)))
