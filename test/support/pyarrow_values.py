"""Prints the rows of Parquet, ORC and Arrow files as pyarrow reads them: a line of JSON for each, in the form of `comparable`."""

import json
import struct
import sys

import pyarrow as pa
import pyarrow.orc as orc
import pyarrow.parquet as pq


def comparable(scalar):
    kind = scalar.type
    if not scalar.is_valid:
        return None
    if isinstance(kind, pa.BaseExtensionType) or pa.types.is_dictionary(kind):
        return comparable(scalar.value)
    if pa.types.is_struct(kind):
        return [comparable(scalar[i]) for i in range(kind.num_fields)]
    if pa.types.is_nested(kind):
        return [comparable(item) for item in scalar.values]
    if pa.types.is_temporal(kind):
        return str(scalar.value * (1000 if getattr(kind, "unit", None) == "ms" else 1))
    value = scalar.as_py()
    if pa.types.is_decimal(kind):
        return str(int(f"{value:f}".replace(".", "")))
    if pa.types.is_floating(kind):
        return "NaN" if value != value else struct.pack(">d", value).hex()
    if isinstance(value, (str, bytes)):
        return (value.encode() if isinstance(value, str) else value).hex()
    return str(value) if pa.types.is_integer(kind) else value


def read(path):
    if path.endswith(".orc"):
        return orc.read_table(path)
    if not path.endswith((".arrow", ".arrows")):
        return pq.ParquetFile(path, coerce_int96_timestamp_unit="us", page_checksum_verification=True).read()
    table = (pa.ipc.open_file if path.endswith(".arrow") else pa.ipc.open_stream)(path).read_all()
    table.validate(full=True)
    return table


for path in sys.argv[1:]:
    try:
        table = read(path)
    except (pa.ArrowException, OSError) as error:
        print(json.dumps({"error": str(error)}))
        continue
    columns = [[comparable(scalar) for scalar in column] for column in table.columns]
    types = [str(field.type) for field in table.schema]
    print(json.dumps({"names": table.column_names, "types": types, "rows": list(zip(*columns))}))
