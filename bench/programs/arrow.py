"""Converts between CSV, ORC and Parquet with pyarrow, a batch at a time: arrow.py INPUT OUTPUT."""

import sys

import pyarrow
from pyarrow import csv, orc, parquet

pyarrow.set_cpu_count(2)
source, target = sys.argv[1:]
if source.endswith(".orc"):
    file = orc.ORCFile(source)
    schema, batches = file.schema, (file.read_stripe(number) for number in range(file.nstripes))
else:
    batches = csv.open_csv(source, convert_options=csv.ConvertOptions(strings_can_be_null=True))
    schema = batches.schema

if target.endswith(".orc"):
    writer = orc.ORCWriter(target, compression="snappy")
else:
    writer = (csv.CSVWriter if target.endswith(".csv") else parquet.ParquetWriter)(target, schema)
with writer:
    for batch in batches:
        writer.write(pyarrow.Table.from_batches([batch]))
