"""Reads a .glb without Blender, and checks the rules of the glTF 2.0 specification that apply to it."""

import io
import json
import struct

import numpy as np
from PIL import Image

COMPONENTS = {5121: "u1", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4}


class Glb:
    def __init__(self, path):
        raw = path.read_bytes()
        assert struct.unpack_from("<4s2I", raw) == (b"glTF", 2, len(raw))
        length, kind = struct.unpack_from("<I4s", raw, 12)
        assert (kind, length % 4) == (b"JSON", 0)
        self.json = json.loads(raw[20 : 20 + length])
        self.binary = raw[28 + length :]
        assert struct.unpack_from("<I4s", raw, 20 + length) == (len(self.binary), b"BIN\0")
        self._check()

    def view(self, index):
        view = self.json["bufferViews"][index]
        start = view.get("byteOffset", 0)
        assert start + view["byteLength"] <= self.json["buffers"][view["buffer"]]["byteLength"]
        return self.binary[start : start + view["byteLength"]]

    def values(self, index):
        accessor = self.json["accessors"][index]
        kind, width = np.dtype(COMPONENTS[accessor["componentType"]]), WIDTHS[accessor["type"]]
        start = accessor.get("byteOffset", 0)
        assert (
            start + self.json["bufferViews"][accessor["bufferView"]].get("byteOffset", 0)
        ) % kind.itemsize == 0
        values = np.frombuffer(self.view(accessor["bufferView"]), kind, accessor["count"] * width, start)
        assert np.isfinite(values).all()
        return values.reshape(-1, width)

    def texture(self, info):
        """From 0 to 1, top row first."""
        image = self.json["images"][self.json["textures"][info["index"]]["source"]]
        picture = Image.open(io.BytesIO(self.view(image["bufferView"])))
        assert image["mimeType"] == picture.get_format_mimetype() and picture.format in ("PNG", "JPEG")
        return np.array(picture) / 255

    @property
    def primitives(self):
        return [primitive for mesh in self.json["meshes"] for primitive in mesh["primitives"]]

    def _check(self):
        assert self.json["asset"]["version"] == "2.0"
        [buffer] = self.json["buffers"]
        assert "uri" not in buffer and 0 <= len(self.binary) - buffer["byteLength"] < 4
        assert len(self.binary) % 4 == 0
        assert set(self.json.get("extensionsRequired", ())) <= set(self.json.get("extensionsUsed", ()))
        for node in (self.json["nodes"][index] for index in self.json["scenes"][self.json["scene"]]["nodes"]):
            assert abs(np.linalg.norm(node.get("rotation", 1)) - 1) < 1e-5
        for primitive in self.primitives:
            self._check_mesh(primitive)
            self._check_material(self.json["materials"][primitive["material"]], primitive["attributes"])

    def _check_mesh(self, primitive):
        found = {name: self.values(index) for name, index in primitive["attributes"].items()}
        indices, positions = self.values(primitive["indices"]), found["POSITION"]
        assert primitive.get("mode", 4) == 4 and len(indices) % 3 == 0
        assert indices.max() < min(len(positions), np.iinfo(indices.dtype).max)
        assert {len(values) for values in found.values()} == {len(positions)}
        bounds = self.json["accessors"][primitive["attributes"]["POSITION"]]
        assert (np.float32([bounds["min"], bounds["max"]]) == [positions.min(0), positions.max(0)]).all()
        for name in ("NORMAL", "TANGENT"):
            assert np.abs(np.linalg.norm(found[name][:, :3], axis=1) - 1).max() < 5e-4, name
        assert set(found["TANGENT"][:, 3]) <= {-1, 1}

    def _check_material(self, material, attributes):
        assert material.get("alphaMode", "OPAQUE") in ("OPAQUE", "MASK", "BLEND")
        assert "alphaCutoff" not in material or material["alphaMode"] == "MASK"
        assert set(material.get("extensions", ())) <= set(self.json.get("extensionsUsed", ()))
        for name, value in (material | material["pbrMetallicRoughness"]).items():
            if name.endswith("Texture"):
                assert self.texture(value).size
                assert f"TEXCOORD_{value.get('texCoord', 0)}" in attributes
            elif name.endswith("Factor"):
                assert 0 <= np.min(value) <= np.max(value) <= 1
