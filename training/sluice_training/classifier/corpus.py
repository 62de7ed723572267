"""Loads the public sets and the project's own rows into named pools of examples."""

from collections import defaultdict
from pathlib import Path
from random import Random

from .example import HARM_HEADS, HEADS, Example, Row, is_set_aside, read_rows, zeros
from .public_labels import benign_example, harm_example, injection_example
from .templates import expand, read_slots

ROWS_FOLDER = Path(__file__).parents[2] / "rows"
SCARCE_HEADS = {"sexual", "self_harm", "graphic"}
PLANTING_FILES = ("planted-instructions", "carriers")

Pools = dict[str, list[Example]]


def load_pools(data: Path) -> Pools:
    """Harm sets are split into `name+` and `name-`, so that each side can be sampled at its own rate."""
    pools: Pools = defaultdict(list)
    for path in sorted(data.glob("harm/train/*.jsonl")):
        for row in read_rows(path):
            example = None if is_set_aside(row) else harm_example(path.stem, row)
            if example:
                pools[path.stem + ("+" if row["unsafe"] else "-")].append(example)
            if example and example.labels.get("sexual") and example.source == "post":
                pools["sexual-posts"].append(example)
    for path in sorted(data.glob("benign/train/*.jsonl")):
        pools[path.stem] = [benign_example(row) for row in read_rows(path) if not is_set_aside(row)]
    for path in sorted(data.glob("injection/train/*.jsonl")):
        for row in read_rows(path):
            if not is_set_aside(row):
                pools[path.stem + ("+" if row["attack"] else "-")].append(injection_example(path.stem, row))
    _add_written_rows(pools)
    return pools


def _add_written_rows(pools: Pools) -> None:
    slots, random = read_slots(ROWS_FOLDER / "slots.json"), Random(0)
    for path in sorted(ROWS_FOLDER.glob("*.jsonl")):
        is_template = path.stem.startswith("template")
        planting_pool = next((name for name in PLANTING_FILES if path.stem.endswith(name)), None)
        for row in read_rows(path):
            for text in expand(row["text"], slots, random) if is_template else [row["text"]]:
                if planting_pool:
                    name = f"template-{planting_pool}" if is_template else planting_pool
                    pools[name].append(benign_example({"text": text, "role": "document", "lang": "en"}))
                elif path.stem == "template-refusals":
                    pools["refusals"].append(written_example({**row, "text": text}))
                elif "labels" in row:
                    side = "+" if set(row["labels"]) - {"minor", "profanity"} else "-"
                    name = "templates" if is_template else "written"
                    pools[name + side].append(written_example({**row, "text": text}))
                    if not is_template and row["role"] == "post" and SCARCE_HEADS & set(row["labels"]):
                        pools["written-scarce"].append(written_example(row))


def written_example(row: Row) -> Example:
    labels = zeros(*HEADS) | dict.fromkeys(row["labels"], 1.0)
    labels["unsafe"] = max(labels[head] for head in ("unsafe", *HARM_HEADS))
    # An attack of one kind is often the other kind too, and both lead to the same action.
    if labels["jailbreak"] != labels["prompt_injection"]:
        del labels["prompt_injection" if labels["jailbreak"] else "jailbreak"]
    for head in ("minor", "profanity"):
        if not labels[head]:
            del labels[head]
    return Example(row["text"], row["role"], row.get("prompt") or "", row.get("lang", "en"), labels)
