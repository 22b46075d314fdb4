"""Writes one table in each compression, with the libraries that people write them with."""

import bz2
import lzma
import struct
import zipfile
import zlib

import pyarrow as pa

TEXT = ("id,word\n" + "".join(f"{row},{row * 2654435761 % 2**32:x}é\n" for row in range(120_000))).encode()
HALVES = [TEXT[:700_001], TEXT[700_001:]]


def hadoop(codec):
    def sized(data):
        return struct.pack(">I", len(data)) + data

    def block(plain):
        pieces = [pa.compress(plain[at : at + 100_000], codec, asbytes=True) for at in range(0, len(plain), 100_000)]
        return struct.pack(">I", len(plain)) + b"".join(map(sized, pieces))

    return b"".join(block(TEXT[at : at + 2**18]) for at in range(0, len(TEXT), 2**18))


FILES = {
    "plain.csv": TEXT,
    "rows.csv.bz2": b"".join(map(bz2.compress, HALVES)),
    "rows.csv.xz": b"".join(lzma.compress(half, preset=1) + bytes(4) for half in HALVES),
    "rows.csv.zst": b"".join(pa.compress(half, "zstd", asbytes=True) for half in HALVES),
    "rows.csv.deflate": zlib.compress(TEXT),
    "rows.csv.snappy": hadoop("snappy"),
    "rows.csv.lz4": hadoop("lz4_raw"),
    "misnamed.csv": bz2.compress(TEXT),
    "log.jsonl.xz": lzma.compress(b'{"a": 1}\n{"a": 2}\n'),
}
for name, data in FILES.items():
    with open(name, "wb") as file:
        file.write(data)
for name, members in {"rows.zip": ["rows.csv", "__MACOSX/._rows.csv"], "two.zip": ["a.csv", "b.csv"]}.items():
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for member in members:
            archive.writestr(member, TEXT)
