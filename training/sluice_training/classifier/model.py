"""The encoder with one head per label, and a per-token head that marks planted instructions."""

from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.functional import binary_cross_entropy_with_logits, dropout

from ..bert import Bert
from ..onnx_graph import OnnxGraph
from .batches import UNKNOWN, Batch
from .example import HEADS, TOKEN_TYPES

HEAD_LOSS_WEIGHTS = {"unsafe": 2.5, "prompt_injection": 1.5}
TOKEN_LOSS_WEIGHT = 2.0
INITIAL_LOGIT = -3.0


class Classifier(nn.Module):
    def __init__(self, base: Path) -> None:
        super().__init__()
        self.bert = Bert(base)
        first_type = self.bert.types.weight.detach()[:1]
        self.bert.types = nn.Embedding.from_pretrained(first_type.repeat(len(TOKEN_TYPES), 1), freeze=False)
        self.heads = nn.Linear(self.bert.width, len(HEADS))
        self.token_head = nn.Linear(self.bert.width, 1)
        nn.init.constant_(self.heads.bias, INITIAL_LOGIT)
        nn.init.constant_(self.token_head.bias, INITIAL_LOGIT)

    def loss(self, batch: Batch) -> Tensor:
        with torch.autocast("cpu", torch.bfloat16):
            hidden = self.bert(batch.ids, batch.types, batch.positions, batch.owners)
        hidden = hidden.float().flatten(0, 1)
        owners = batch.owners.masked_fill(batch.types == TOKEN_TYPES["prompt"], -1).flatten()
        membership = (owners == torch.arange(len(batch.targets))[:, None]).float()
        pooled = dropout(membership @ hidden / membership.sum(1, keepdim=True), 0.1, self.training)
        weights = batch.weights * torch.tensor([HEAD_LOSS_WEIGHTS.get(head, 1.0) for head in HEADS])
        window_loss = binary_cross_entropy_with_logits(self.heads(pooled), batch.targets, weights, reduction="sum")
        token_targets = batch.token_targets.flatten()
        known = (token_targets != UNKNOWN).float()
        token_loss = binary_cross_entropy_with_logits(self.token_head(hidden)[:, 0], token_targets.clamp(0), known)
        return window_loss / len(batch.targets) + TOKEN_LOSS_WEIGHT * token_loss

    def export(self, path: Path) -> None:
        graph = OnnxGraph()
        hidden = graph.encoder(self.bert)
        is_text = graph.node("Less", "token_type_ids", graph.constant(np.array(TOKEN_TYPES["prompt"])))
        pooled = graph.mean(hidden, graph.node("Where", is_text, "attention_mask", graph.constant(np.array(0))))
        logits, token_logits = graph.linear(pooled, self.heads), graph.linear(hidden, self.token_head)
        graph.save(path, {"logits": logits, "token_logits": token_logits, "pooled": pooled})
