"""PNG files with no filtering of rows, which Pillow cannot turn off.

For flat colours they are no larger, and take a third of the time.
"""

import struct
import zlib

import numpy as np

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_BITS, _RGBA, _INCHES_A_METRE = 8, 6, 1 / 0.0254


def encode_png(pixels: np.ndarray, dots_an_inch: float) -> bytes:
    """`pixels` is [row, column, RGBA]."""
    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 4 * width), np.uint8)  # Each begins with its filter's number.
    rows[:, 1:] = pixels.reshape(height, -1)
    density = round(dots_an_inch * _INCHES_A_METRE)
    chunks = (
        b"IHDR" + struct.pack(">IIBB3x", width, height, _BITS, _RGBA),
        b"pHYs" + struct.pack(">IIB", density, density, 1),
        b"IDAT" + zlib.compress(rows.data, 2),
        b"IEND",
    )
    return _SIGNATURE + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
