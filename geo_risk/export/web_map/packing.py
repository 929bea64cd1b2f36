"""A document with NumPy arrays in it as one compressed string. `assets/data.js` unpacks it."""

import base64
import json
import struct
import zlib
from typing import Any

import numpy as np

_JS_TYPES = {"u1": "Uint8", "i2": "Int16", "i4": "Int32", "f4": "Float32", "f8": "Float64"}


def pack(document: Any) -> str:
    """The length of the JSON, the JSON, then each array, byte plane by byte plane, which compresses far better."""
    planes: list[bytes] = []

    def set_aside(array: Any) -> Any:
        if not isinstance(array, np.ndarray):
            return array.item()
        code = array.dtype.str[1:]
        planes.append(np.ascontiguousarray(array, "<" + code).reshape(-1, 1).view(np.uint8).T.tobytes())
        return {"packed": _JS_TYPES[code], "length": array.size}

    head = json.dumps(document, default=set_aside, allow_nan=False, separators=(",", ":")).encode()
    packer = zlib.compressobj(level=2)
    blocks = [packer.compress(block) for block in (struct.pack("<I", len(head)), head, *planes)]
    return base64.b64encode(b"".join([*blocks, packer.flush()])).decode("ascii")
