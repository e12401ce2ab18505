"""Writes small TIFF and DDS images, and a PNG of what each should show.

    pip install numpy pillow tifffile imagecodecs
    python make.py

An image's picture is the PNG that is named as it is up to its first dot. The TIFF files are written
by tifffile from those pictures. The DDS files hold random bytes, and their pictures are Pillow's.
"""

import struct

import numpy as np
import tifffile
from PIL import Image

# Neither side is a whole number of blocks, tiles or bytes.
WIDTH, HEIGHT = 19, 6
random = np.random.default_rng(1)


def noise(*shape, most=255):
    return random.integers(0, most + 1, shape, dtype=np.uint8)


def tiffs(name, picture, **ways):
    Image.fromarray(picture).save(f"{name}.png")
    for way, (data, options) in ways.items():
        tifffile.imwrite(f"{name}.{way}.tif", data, metadata=None, software=False, **options)


rgba = noise(HEIGHT, WIDTH, 4)
rgb, grey, RGB = rgba[..., :3].copy(), rgba[..., 0].copy(), dict(photometric="rgb")
inks = np.dstack([255 - rgb, np.zeros_like(grey)])
tiffs(
    "color",
    rgb,
    lzw=(rgb, dict(RGB, compression="lzw", predictor=True, rowsperstrip=4)),
    packbits=(rgb, dict(RGB, compression="packbits", bigtiff=True)),
    deep=(rgb.astype(np.uint16) * 257, dict(RGB, compression="zlib", byteorder=">")),
    float=(rgb.astype(np.float32) / 255, dict(RGB, compression="zlib", predictor=True)),
    planes=(rgb.transpose(2, 0, 1), dict(RGB, planarconfig="separate", rowsperstrip=4)),
    tiles=(rgb, dict(RGB, tile=(16, 16), compression="zlib")),
    spare=(rgba, dict(RGB, extrasamples=["unspecified"], compression="lzw", predictor=True)),
    cmyk=(inks, dict(photometric="separated")),
    upturned=(rgb[::-1], dict(RGB, extratags=[(274, "H", 1, 4)])),
)
tiffs("alpha", rgba, plain=(rgba, dict(RGB, extrasamples=["unassalpha"])))
tiffs("grey", grey, negative=(255 - grey, dict(photometric="miniswhite")))
veiled = rgba[..., :2].copy()
tiffs("veiled", veiled, plain=(veiled, dict(photometric="minisblack", extrasamples=["unassalpha"])))
tiffs("bits", grey > 127, plain=(grey > 127, dict(photometric="minisblack")))
palette = noise(256, 3)
colormap = palette.T.astype(np.uint16) * 257
tiffs("palette", palette[grey], plain=(grey, dict(photometric="palette", colormap=colormap)))
# This layout is not read.
planes = rgb.transpose(2, 0, 1)
options = dict(RGB, planarconfig="separate", tile=(16, 16), compression="zlib")
tifffile.imwrite("tiled-planes.tiff", planes, metadata=None, software=False, **options)


def dds(name, size, flags=4, code=b"DX10", bits=0, masks=(0, 0, 0, 0), dxgi=None):
    head = struct.pack("<4s7I44x", b"DDS ", 124, 0x1007, HEIGHT, WIDTH, 0, 0, 0)
    head += struct.pack("<2I4s5I5I", 32, flags, code, bits, *masks, 0x1000, 0, 0, 0, 0)
    head += struct.pack("<5I", dxgi, 3, 0, 1, 0) if dxgi else b""
    with open(f"{name}.dds", "wb") as file:
        file.write(head + noise(size).tobytes())
    Image.open(f"{name}.dds").convert("RGBA").save(f"{name}.png")


blocks, pixels, NONE = -(-WIDTH // 4) * -(-HEIGHT // 4), WIDTH * HEIGHT, bytes(4)
dds("dxt1", 8 * blocks, code=b"DXT1")
dds("dxt3", 16 * blocks, code=b"DXT3")
dds("dxt5", 16 * blocks, code=b"DXT5")
dds("bc4", 8 * blocks, code=b"ATI1")
dds("bc5", 16 * blocks, dxgi=83)
dds("bc7", 16 * blocks, dxgi=98)
dds("rgba", 4 * pixels, dxgi=28)
dds("bgr", 3 * pixels, 0x40, NONE, 24, (0xFF0000, 0xFF00, 0xFF, 0))
dds("argb1555", 2 * pixels, 0x41, NONE, 16, (0x7C00, 0x3E0, 0x1F, 0x8000))
dds("luminance", 2 * pixels, 0x20001, NONE, 16, (0xFF, 0, 0, 0xFF00))
