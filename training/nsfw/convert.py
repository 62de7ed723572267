"""Rewrites the MobileNetV2 model inside the nsfwjs package as ONNX, with its 8-bit weights unchanged.

Usage: python convert.py NODE_MODULES/nsfwjs OUTPUT.onnx
"""

import base64
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
import onnx
from numpy.typing import ArrayLike
from onnx import TensorProto, helper, numpy_helper

OPSET = 13
IR_VERSION = 8
SIDE = 224
CLASSES = 5
# Keras keeps kernels as height, width, in, out; ONNX wants out, in, height, width.
KERNEL_AXES = {"kernel": (3, 2, 0, 1), "depthwise_kernel": (2, 3, 0, 1)}

Json = dict[str, Any]


def read_module(path: Path) -> bytes:
    """The package wraps its JSON and its base64 weights in JavaScript modules."""
    script = path.read_text() + ";process.stdout.write(JSON.stringify(module.exports))"
    done = subprocess.run(["node", "-"], input=script.encode(), capture_output=True, check=True)
    return done.stdout


class Graph:
    def __init__(self) -> None:
        self.nodes: list[onnx.NodeProto] = []
        self.constants: list[TensorProto] = []

    def node(self, operator: str, inputs: list[str], output: str, **attributes: float | list[int]) -> str:
        node = helper.make_node(operator, inputs, [output])
        node.attribute.extend(helper.make_attribute(key, value) for key, value in sorted(attributes.items()))
        self.nodes.append(node)
        return output

    def constant(self, name: str, value: ArrayLike, dtype: type = np.float32) -> str:
        self.constants.append(numpy_helper.from_array(np.asarray(value, dtype=dtype), name))
        return name


def add_weights(graph: Graph, manifest: list[Json], data: bytes) -> None:
    """Each tensor is expanded by nodes that ONNX Runtime folds away when it loads the model."""
    offset = 0
    for entry in manifest:
        name, shape, quantization = entry["name"], entry["shape"], entry["quantization"]
        values = np.frombuffer(data, np.uint8, int(np.prod(shape)), offset).reshape(shape)
        offset += values.size
        if values.ndim == 4:
            values = values.transpose(KERNEL_AXES[name.split("/")[-1]])
        stored = graph.constant(f"{name}:stored", values, np.uint8)
        cast = graph.node("Cast", [stored], f"{name}:cast", to=TensorProto.FLOAT)
        scale = graph.constant(f"{name}:scale", quantization["scale"])
        scaled = graph.node("Mul", [cast, scale], f"{name}:scaled")
        graph.node("Add", [scaled, graph.constant(f"{name}:min", quantization["min"])], name)


def add_layer(graph: Graph, layer: Json, channels: dict[str, int]) -> None:
    name, kind, config = layer["name"], layer["class_name"], layer["config"]
    inputs = [source[0] for source in layer["inbound_nodes"][0]]
    if kind == "ZeroPadding2D":
        (top, bottom), (left, right) = config["padding"]
        pads = graph.constant(f"{name}/pads", [0, 0, top, left, 0, 0, bottom, right], np.int64)
        graph.node("Pad", [*inputs, pads], name)
    elif kind in ("Conv2D", "DepthwiseConv2D"):
        kernel = f"{name}/kernel" if kind == "Conv2D" else f"{name}/depthwise_kernel"
        pad = config["kernel_size"][0] // 2 if config["padding"] == "same" else 0
        group = 1 if kind == "Conv2D" else channels[kernel]
        graph.node("Conv", [*inputs, kernel], name, strides=config["strides"], pads=[pad] * 4, group=group)
    elif kind == "BatchNormalization":
        weights = [f"{name}/{part}" for part in ("gamma", "beta", "moving_mean", "moving_variance")]
        graph.node(kind, [*inputs, *weights], name, epsilon=config["epsilon"])
    elif kind == "ReLU":
        limits = [graph.constant(f"{name}/min", 0), graph.constant(f"{name}/max", config["max_value"])]
        graph.node("Clip", [*inputs, *limits], name)
    elif kind == "Dense":
        linear = graph.node("Gemm", [*inputs, f"{name}/kernel", f"{name}/bias"], f"{name}:linear")
        graph.node(config["activation"].capitalize(), [linear], name)
    else:
        operators = {
            "Add": "Add",
            "AveragePooling2D": "GlobalAveragePool",
            "Flatten": "Flatten",
            "Dropout": "Identity",
        }
        graph.node(operators[kind], inputs, name)


def convert(package: Path) -> onnx.ModelProto:
    folder = package / "dist" / "models" / "mobilenet_v2"
    source = json.loads(read_module(folder / "model.min.js"))
    manifest = source["weightsManifest"][0]["weights"]
    first, *layers = source["modelTopology"]["model_config"]["config"]["layers"]
    channels = {entry["name"]: entry["shape"][2] for entry in manifest if len(entry["shape"]) == 4}

    graph = Graph()
    add_weights(graph, manifest, base64.b64decode(json.loads(read_module(folder / "group1-shard1of1.min.js"))))
    for layer in layers:
        add_layer(graph, layer, channels)
    image = helper.make_tensor_value_info(first["name"], TensorProto.FLOAT, [1, 3, SIDE, SIDE])
    scores = helper.make_tensor_value_info(layers[-1]["name"], TensorProto.FLOAT, [1, CLASSES])
    model = helper.make_model(
        helper.make_graph(graph.nodes, "nsfwjs-mobilenet-v2", [image], [scores], graph.constants),
        opset_imports=[helper.make_opsetid("", OPSET)],
        ir_version=IR_VERSION,
    )
    onnx.checker.check_model(model)
    return model


if __name__ == "__main__":
    onnx.save(convert(Path(sys.argv[1])), sys.argv[2])
