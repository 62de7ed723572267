"""Writes a `Bert` and its heads as a fused int8 ONNX graph that ONNX Runtime 1.17 runs.

Activations are quantised with one scale for the whole input, so a sequence's scores depend a little on its batch
neighbours and padding. Run one unpadded sequence at a time wherever scores must be repeatable.
"""

from pathlib import Path
from typing import Any

import numpy as np
import onnx
import onnxruntime
from onnx import TensorProto, helper, numpy_helper
from torch import Tensor, nn

from .bert import LAYER_NORM_EPSILON, Bert, Layer

INPUTS = ("input_ids", "attention_mask", "token_type_ids")
FUSED_OPERATORS = {"QAttention", "DynamicQuantizeMatMul", "SkipLayerNormalization", "Gelu"}
EMBEDDING_LIMIT = 127
# Processors without VNNI add pairs of products in 16 bits, which full 8-bit weights would overflow.
WEIGHT_LIMIT = 63


class OnnxGraph:
    """
    graph = OnnxGraph()
    hidden = graph.encoder(model.bert)
    graph.save(path, {"logits": graph.linear(graph.mean(hidden), model.head)})
    """

    def __init__(self) -> None:
        self._nodes: list[onnx.NodeProto] = []
        self._constants: list[TensorProto] = []

    def constant(self, value: Tensor | np.ndarray) -> str:
        array = value.detach().numpy() if isinstance(value, Tensor) else value
        self._constants.append(numpy_helper.from_array(array, f"constant_{len(self._constants)}"))
        return self._constants[-1].name

    def node(self, operator: str, *inputs: str, **attributes: Any) -> str:  # noqa: ANN401
        output = f"{operator}_{len(self._nodes)}"
        domain = "com.microsoft" if operator in FUSED_OPERATORS else ""
        self._nodes.append(helper.make_node(operator, inputs, [output], domain=domain, **attributes))
        return output

    def encoder(self, bert: Bert) -> str:
        """The last hidden states, [batch, length, width]."""
        hidden = self._embed(bert)
        mask = self.node("Cast", "attention_mask", to=TensorProto.INT32)
        for layer in bert.layers:
            assert isinstance(layer, Layer)
            attended = self._int8_linear(self._attend(hidden, mask, layer), layer.attention_output)
            hidden = self._add_and_norm(attended, hidden, layer.attention_norm)
            expanded = self.node("Gelu", self._int8_linear(hidden, layer.expand))
            hidden = self._add_and_norm(self._int8_linear(expanded, layer.contract), hidden, layer.output_norm)
        return hidden

    def mean(self, hidden: str, mask: str = "attention_mask") -> str:
        """The mean over the tokens that `mask` keeps, [batch, width]."""
        length_axis = self.constant(np.array([1]))
        weights = self.node("Unsqueeze", self.node("Cast", mask, to=TensorProto.FLOAT), self.constant(np.array([2])))
        total = self.node("ReduceSum", self.node("Mul", hidden, weights), length_axis, keepdims=0)
        return self.node("Div", total, self.node("ReduceSum", weights, length_axis, keepdims=0))

    def linear(self, value: str, layer: nn.Linear) -> str:
        """A head, kept in float32."""
        return self.node("Add", self.node("MatMul", value, self.constant(layer.weight.T)), self.constant(layer.bias))

    def save(self, path: Path, outputs: dict[str, str]) -> None:
        graph = helper.make_graph(
            self._nodes + [helper.make_node("Identity", [value], [name]) for name, value in outputs.items()],
            path.stem,
            [helper.make_tensor_value_info(name, TensorProto.INT64, ["batch", "length"]) for name in INPUTS],
            [helper.make_tensor_value_info(name, TensorProto.FLOAT, None) for name in outputs],
            self._constants,
        )
        operator_sets = [helper.make_opsetid("", 17), helper.make_opsetid("com.microsoft", 1)]
        path.parent.mkdir(parents=True, exist_ok=True)
        onnx.save(helper.make_model(graph, opset_imports=operator_sets, ir_version=8), path)

    def _embed(self, bert: Bert) -> str:
        table, scales = quantise_rows(bert.words.weight.detach().numpy(), EMBEDDING_LIMIT)
        words = self.node("Cast", self.node("Gather", self.constant(table), "input_ids"), to=TensorProto.FLOAT)
        words = self.node("Mul", words, self.node("Gather", self.constant(scales[:, None]), "input_ids"))
        length = self.node("Shape", "input_ids", start=1)
        positions = self.node("Slice", self.constant(bert.positions.weight), self.constant(np.array([0])), length)
        types = self.node("Gather", self.constant(bert.types.weight), "token_type_ids")
        return self._add_and_norm(self.node("Add", words, positions), types, bert.embedding_norm)

    def _attend(self, hidden: str, mask: str, layer: Layer) -> str:
        quantised, scale, zero_point = (f"{hidden}_{part}" for part in ("quantised", "scale", "zero_point"))
        self._nodes.append(helper.make_node("DynamicQuantizeLinear", [hidden], [quantised, scale, zero_point]))
        weight, weight_scales = self._int8_weight(layer.query_key_value)
        bias = self.constant(layer.query_key_value.bias)
        inputs = (quantised, weight, bias, scale, weight_scales, mask, zero_point)
        return self.node("QAttention", *inputs, num_heads=layer.head_count)

    def _int8_linear(self, value: str, layer: nn.Linear) -> str:
        return self.node("DynamicQuantizeMatMul", value, *self._int8_weight(layer), "", self.constant(layer.bias))

    def _int8_weight(self, layer: nn.Linear) -> tuple[str, str]:
        weight, scales = quantise_rows(layer.weight.detach().numpy(), WEIGHT_LIMIT)
        return self.constant(weight.T), self.constant(scales)

    def _add_and_norm(self, value: str, skip: str, norm: nn.LayerNorm) -> str:
        inputs = (value, skip, self.constant(norm.weight), self.constant(norm.bias))
        return self.node("SkipLayerNormalization", *inputs, epsilon=LAYER_NORM_EPSILON)


def quantise_rows(matrix: np.ndarray, limit: int) -> tuple[np.ndarray, np.ndarray]:
    """Symmetric int8 values, and one scale for each row."""
    scales = (np.maximum(np.abs(matrix).max(axis=1), 1e-8) / limit).astype(np.float32)
    return np.round(matrix / scales[:, None]).astype(np.int8), scales


def open_session(path: Path) -> onnxruntime.InferenceSession:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    return onnxruntime.InferenceSession(path, options)


def run_sequence(session: onnxruntime.InferenceSession, ids: list[int], types: list[int]) -> list[np.ndarray]:
    """Each output of the model for one unpadded sequence."""
    values = (ids, [1] * len(ids), types)
    feed = {name: np.array([value], dtype=np.int64) for name, value in zip(INPUTS, values, strict=True)}
    return [output[0] for output in session.run(None, feed)]
