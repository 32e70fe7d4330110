"""The other side of parquet.test.js: `parquet_rewrite.py COMMAND DIRECTORY`."""

import sys
from pathlib import Path

import pyarrow.parquet as pq

command, directory = sys.argv[1], Path(sys.argv[2])
inputs = sorted(directory.glob("*.parquet"))


def encoding_of(column, variant):
    physical = column.physical_type
    choices = {
        "BOOLEAN": ["RLE", "PLAIN"],
        "INT32": ["DELTA_BINARY_PACKED", "BYTE_STREAM_SPLIT"],
        "INT64": ["DELTA_BINARY_PACKED", "BYTE_STREAM_SPLIT"],
        "BYTE_ARRAY": ["DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"],
        "FIXED_LEN_BYTE_ARRAY": ["DELTA_BYTE_ARRAY", "BYTE_STREAM_SPLIT"],
    }
    return choices.get(physical, ["BYTE_STREAM_SPLIT", "PLAIN"])[variant]


def rewrite_with_pyarrow():
    shared = dict(data_page_size=600, write_batch_size=7, store_decimal_as_integer=True)
    for path in inputs:
        file = pq.ParquetFile(path)
        encodings = [{column.path: encoding_of(column, i) for column in file.schema} for i in range(2)]
        variants = {
            "fallback": dict(dictionary_pagesize_limit=20, compression="zstd"),
            "delta": dict(use_dictionary=False, column_encoding=encodings[0], data_page_version="2.0"),
            "split": dict(use_dictionary=False, column_encoding=encodings[1], compression="brotli"),
        }
        for name, settings in variants.items():
            pq.write_table(file.read(), f"{path}.{name}", **shared, **settings)


def rewrite_with_spark():
    from pyspark.sql import SparkSession

    spark = (
        SparkSession.builder.master("local[1]")
        .config("spark.ui.enabled", "false")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.sql.warehouse.dir", str(directory / "warehouse"))
        .getOrCreate()
    )
    for path in inputs:
        frame = spark.read.parquet(str(path))
        if path.stem == "sorted":
            frame = frame.where("id BETWEEN -3 AND 3 OR name = 'é77' OR price < -4.98 OR weight > 1e300")
        for name, legacy in {"standard": False, "legacy": True}.items():
            spark.conf.set("spark.sql.parquet.writeLegacyFormat", legacy)
            spark.conf.set("spark.sql.parquet.datetimeRebaseModeInWrite", "LEGACY" if legacy else "CORRECTED")
            spark.conf.set("spark.sql.parquet.int96RebaseModeInWrite", "LEGACY" if legacy else "CORRECTED")
            writer = frame.write.option("parquet.writer.version", "v1" if legacy else "v2")
            writer.parquet(f"{path}.{name}", compression="lz4" if legacy else "snappy")
    spark.stop()


{"pyarrow": rewrite_with_pyarrow, "spark": rewrite_with_spark}[command]()
