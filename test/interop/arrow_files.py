"""Writes one table into a directory in each layout that pyarrow has, with types that rowrace reads but never writes."""

import sys
from decimal import Decimal

import pyarrow as pa
import pyarrow.feather as feather

ROWS = 3000


def column(value, kind):
    return pa.array([None if i % 7 == 3 else value(i) for i in range(ROWS)], kind)


def text(i):
    return f"é{i % 50}" * (i % 9)


table = pa.table(
    {
        "id": column(lambda i: 2**62 + i, pa.int64()),
        "flag": column(lambda i: i % 3 == 0, pa.bool_()),
        "padding": column(lambda i: str(i).ljust(1500), pa.string()),
        "large": column(text, pa.large_string()),
        "view": column(text, pa.string_view()),
        "bytes": column(lambda i: text(i).encode(), pa.binary_view()),
        "category": column(text, pa.string()).dictionary_encode(),
        "small": column(lambda i: Decimal(-i) / 100, pa.decimal32(9, 2)),
        "wide": column(lambda i: Decimal(-i) / 100, pa.decimal256(30, 2)),
        "millis": column(lambda i: i - 5, pa.timestamp("ms", "Europe/Oslo")),
        "clock": column(lambda i: i, pa.time32("ms")),
        "pair": column(lambda i: [i, None], pa.list_(pa.int16(), 2)),
        "list": column(lambda i: [{"a": text(i)}] * (i % 3), pa.large_list(pa.struct({"a": pa.string()}))),
        "map": column(lambda i: [(text(i), i / 4)], pa.map_(pa.string(), pa.float64())),
    }
)


def write(name, open_writer, batches, **options):
    with open_writer(f"{sys.argv[1]}/{name}", batches[0].schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
        for batch in batches:
            writer.write_batch(batch)


for codec in ["uncompressed", "lz4", "zstd"]:
    feather.write_feather(table, f"{sys.argv[1]}/{codec}.arrow", compression=codec)
write("stream.arrows", pa.ipc.new_stream, table.to_batches(700), compression="zstd")
write("legacy.arrows", pa.ipc.new_stream, table.to_batches(), use_legacy_format=True, metadata_version=pa.ipc.MetadataVersion.V4)

growing = [pa.record_batch({"a": pa.array(words).dictionary_encode()}) for words in (["x"], ["x", "y"], ["z", None])]
write("deltas.arrows", pa.ipc.new_stream, growing, emit_dictionary_deltas=True)
