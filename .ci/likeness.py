"""likeness.py EXPECTED ACTUAL OUT: compares two files of PPM pictures, frame by frame.

It prints the share of drawn pixels that are alike, over all frames. A pixel is drawn if either picture has other than
the expected one's commonest colour there. OUT is a PNG of the worst frame: expected, actual, and unlike pixels in red.
"""

import collections
import os
import re
import struct
import sys
import zlib

TOLERANCE = 8
ENOUGH = 0.95
HEADER = re.compile(rb"P6\s+(?:#.*\s+)*(\d+)\s+(\d+)\s+255\s")


def frames(path):
    data = open(path, "rb").read() if os.path.exists(path) else b""
    found, at = [], 0
    while header := HEADER.search(data, at):
        width, height = map(int, header.groups())
        at = header.end() + 3 * width * height
        found.append((width, data[header.end() : at]))
    # A replay's first frame may show memory that nothing has drawn to.
    return found[1:] or found


def compare(expected, actual):
    """The counts of unlike and of drawn pixels, and a picture of where they are."""
    expected, actual = (list(zip(it[0::3], it[1::3], it[2::3])) for it in (expected, actual))
    background = collections.Counter(expected).most_common(1)[0][0]
    unlike, drawn, marks = 0, 0, bytearray()
    for a, b in zip(expected, actual):
        is_drawn = a != background or b != background
        is_unlike = a != b and max(abs(x - y) for x, y in zip(a, b)) > TOLERANCE
        unlike, drawn = unlike + is_unlike, drawn + is_drawn
        marks += b"\xff\0\0" if is_unlike else b"\x40\x40\x40" if is_drawn else b"\0\0\0"
    return unlike, drawn, marks


def write_png(path, width, pictures):
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    starts = range(0, len(pictures[0]), 3 * width)
    rows = b"".join(b"\0" + b"".join(it[at : at + 3 * width] for it in pictures) for at in starts)
    header = struct.pack(">IIBBBBB", width * len(pictures), len(starts), 8, 2, 0, 0, 0)
    chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(rows), b"IEND")
    open(path, "wb").write(b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, chunks)))


def main(expected, actual, out):
    expected, actual = frames(expected), frames(actual)
    if not expected or [len(it) for _, it in expected] != [len(it) for _, it in actual]:
        print(f"{len(expected)} pictures from Mesa, and {len(actual)} from the emulation")
        return 1
    results = [(*compare(a, b), width, a, b) for (width, a), (_, b) in zip(expected, actual)]
    _, _, marks, width, a, b = max(results, key=lambda it: it[:2])
    write_png(out, width, (a, b, marks))
    unlike, drawn = (sum(it[column] for it in results) for column in (0, 1))
    if drawn == 0:
        print("nothing is drawn on either")
        return 1
    print(f"{1 - unlike / drawn:7.2%} of {drawn}" + (f" in {len(results)} frames" if len(results) > 1 else ""))
    return 0 if 1 - unlike / drawn >= ENOUGH else 1


sys.exit(main(*sys.argv[1:]))
