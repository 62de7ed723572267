"""An encoder that labels tokens. The tagger labels them all, and the entailment model only the first."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import torch
from torch import Tensor, nn

from .bert import Bert
from .onnx_graph import OnnxGraph

UNLABELLED = -100
TOKENS_PER_BATCH = 2048
WARM_UP_STEPS = 40
STEPS_PER_CHECKPOINT = 200


@dataclass
class Labelled:
    ids: list[int]
    types: list[int]
    """Token types carry features that the uncased vocabulary cannot, such as letter case."""
    labels: list[int]


class TokenModel(nn.Module):
    def __init__(self, base: Path, layer_count: int | None, type_count: int, label_count: int) -> None:
        super().__init__()
        self.bert = Bert(base, layer_count)
        first_type = self.bert.types.weight.detach()[:1]
        self.bert.types = nn.Embedding.from_pretrained(first_type.repeat(type_count, 1), freeze=False)
        self.head = nn.Linear(self.bert.width, label_count)

    def fit(self, examples: Iterator[Labelled], row_length: int, steps: int, rate: float, checkpoint: Path) -> None:
        fresh = [*self.head.parameters(), *self.bert.types.parameters()]
        trained = [weight for weight in self.parameters() if all(weight is not new for new in fresh)]
        groups: list[dict[str, object]] = [{"params": trained}, {"params": fresh, "lr": 1e-3}]
        optimiser = torch.optim.AdamW(groups, lr=rate, fused=True)
        schedule = torch.optim.lr_scheduler.LambdaLR(
            optimiser, lambda step: min((step + 1) / WARM_UP_STEPS, 1 - step / steps)
        )
        total = 0.0
        for step in range(1, steps + 1):
            ids, types, labels, positions, owners = _pack(examples, row_length)
            with torch.autocast("cpu", torch.bfloat16):
                hidden = self.bert(ids, types, positions, owners)
            loss = nn.functional.cross_entropy(self.head(hidden.float()).flatten(0, 1), labels.flatten())
            loss.backward()
            nn.utils.clip_grad_norm_(self.parameters(), 1.0, foreach=True)
            optimiser.step()
            optimiser.zero_grad()
            schedule.step()
            total += loss.item()
            if step % STEPS_PER_CHECKPOINT == 0:
                torch.save(self.state_dict(), checkpoint)
                print(f"step {step}: loss {total / STEPS_PER_CHECKPOINT:.4f}")
                total = 0.0

    def export(self, folder: Path) -> None:
        graph = OnnxGraph()
        graph.save(folder / "model.onnx", {"logits": graph.linear(graph.encoder(self.bert), self.head)})
        write_manifest(folder)


def write_manifest(folder: Path) -> None:
    version = hashlib.sha256((folder / "model.onnx").read_bytes()).hexdigest()[:12]
    (folder / "manifest.json").write_text(json.dumps({"version": version}) + "\n")


def _pack(examples: Iterator[Labelled], row_length: int) -> Tensor:
    """Fills rows until a few examples in succession find no room."""
    rows: list[list[tuple[int, ...]]] = [[] for _ in range(TOKENS_PER_BATCH // row_length)]
    misses = 0
    for owner, example in enumerate(examples):
        row = next((row for row in rows if len(row) + len(example.ids) <= row_length), None)
        if row is not None:
            tokens = zip(example.ids, example.types, example.labels, strict=True)
            row.extend((*token, position, owner) for position, token in enumerate(tokens))
        elif (misses := misses + 1) > len(rows) // 2:
            break
    padding = (0, 0, UNLABELLED, 0, -1)
    return torch.tensor([row + [padding] * (row_length - len(row)) for row in rows]).permute(2, 0, 1)
