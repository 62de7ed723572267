"""A lean BERT encoder that trains on several sequences packed into each row."""

import json
from pathlib import Path

import torch
from safetensors.torch import load_file
from tokenizers import Tokenizer
from torch import Tensor, nn
from torch.nn import functional

LAYER_NORM_EPSILON = 1e-12
MASKED_SCORE = -1e4


class Layer(nn.Module):
    def __init__(self, width: int, inner_width: int, head_count: int) -> None:
        super().__init__()
        self.head_count = head_count
        self.query_key_value = nn.Linear(width, 3 * width)
        self.attention_output = nn.Linear(width, width)
        self.attention_norm = nn.LayerNorm(width, LAYER_NORM_EPSILON)
        self.expand = nn.Linear(width, inner_width)
        self.contract = nn.Linear(inner_width, width)
        self.output_norm = nn.LayerNorm(width, LAYER_NORM_EPSILON)

    def forward(self, hidden: Tensor, attention_bias: Tensor) -> Tensor:
        rows, length, width = hidden.shape
        projected = self.query_key_value(hidden).view(rows, length, 3, self.head_count, -1)
        query, key, value = projected.permute(2, 0, 3, 1, 4)
        # Written out, because the fused kernel's backward pass is slower on a CPU at these lengths.
        scores = query @ key.transpose(-1, -2) * query.shape[-1] ** -0.5 + attention_bias
        attended = (scores.softmax(-1) @ value).transpose(1, 2).reshape(rows, length, width)
        hidden = self.attention_norm(hidden + self.attention_output(attended))
        return self.output_norm(hidden + self.contract(functional.gelu(self.expand(hidden))))


class Bert(nn.Module):
    """Loads any Hugging Face BERT folder. Word embeddings stay frozen, so rare words keep their sense."""

    def __init__(self, folder: Path, layer_count: int | None = None) -> None:
        super().__init__()
        config = json.loads((folder / "config.json").read_text())
        weights = {name.removeprefix("bert."): value for name, value in load_file(folder / "model.safetensors").items()}
        self.width: int = config["hidden_size"]
        self.words = nn.Embedding.from_pretrained(weights["embeddings.word_embeddings.weight"])
        self.positions = nn.Embedding.from_pretrained(weights["embeddings.position_embeddings.weight"], freeze=False)
        self.types = nn.Embedding.from_pretrained(weights["embeddings.token_type_embeddings.weight"], freeze=False)
        self.embedding_norm = nn.LayerNorm(self.width, LAYER_NORM_EPSILON)
        _copy(self.embedding_norm, weights, "embeddings.LayerNorm")
        self.layers = nn.ModuleList()
        for index in range(layer_count or config["num_hidden_layers"]):
            layer = Layer(self.width, config["intermediate_size"], config["num_attention_heads"])
            prefix = f"encoder.layer.{index}"
            projections = [f"{prefix}.attention.self.{part}" for part in ("query", "key", "value")]
            _copy(layer.query_key_value, weights, *projections)
            _copy(layer.attention_output, weights, f"{prefix}.attention.output.dense")
            _copy(layer.attention_norm, weights, f"{prefix}.attention.output.LayerNorm")
            _copy(layer.expand, weights, f"{prefix}.intermediate.dense")
            _copy(layer.contract, weights, f"{prefix}.output.dense")
            _copy(layer.output_norm, weights, f"{prefix}.output.LayerNorm")
            self.layers.append(layer)

    def forward(self, ids: Tensor, types: Tensor, positions: Tensor, owners: Tensor) -> Tensor:
        """Each argument is [rows, length]. A token attends only to tokens of its row with the same owner."""
        hidden = self.embedding_norm(self.words(ids) + self.positions(positions) + self.types(types))
        hidden = functional.dropout(hidden, 0.1, self.training)
        attention_bias = (owners[:, None, :, None] != owners[:, None, None, :]) * MASKED_SCORE
        if torch.is_autocast_enabled("cpu"):
            attention_bias = attention_bias.bfloat16()
        for layer in self.layers:
            hidden = layer(hidden, attention_bias)
        return hidden


def load_tokenizer(folder: Path) -> Tokenizer:
    tokenizer = Tokenizer.from_file(str(folder / "tokenizer.json"))
    tokenizer.no_padding()
    tokenizer.no_truncation()
    # "[SEP]" in someone's text is text, not a control token.
    tokenizer.encode_special_tokens = True
    return tokenizer


def _copy(module: nn.Module, weights: dict[str, Tensor], *names: str) -> None:
    module.load_state_dict(
        {part: torch.cat([weights[f"{name}.{part}"] for name in names]) for part in ("weight", "bias")}
    )
