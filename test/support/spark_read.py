"""Reads files with a local Spark, and prints what it made of each as JSON.

Standard input is a list of {format, path, options, schema}. Each result is {schema, rows}, or {error}.
"""
import json
import sys

from pyspark.sql.functions import to_json
from spark_session import local_spark

JSON_OPTIONS = {
    "ignoreNullFields": "false",
    "timestampFormat": "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
    "timestampNTZFormat": "yyyy-MM-dd'T'HH:mm:ss.SSSSSS",
}


def read(spark, case):
    reader = spark.read.format(case["format"]).options(**case.get("options", {}))
    if case.get("schema"):
        reader = reader.schema(case["schema"])
    try:
        frame = reader.load(case["path"])
        # Collecting whole rows first keeps Spark from pruning columns, which changes what it calls malformed.
        frame = frame.localCheckpoint()
        rows = frame.selectExpr("struct(*) AS row").select(to_json("row", JSON_OPTIONS)).collect()
        return {"schema": frame.schema.jsonValue(), "rows": [row[0] for row in rows]}
    except Exception as error:
        return {"error": str(error)[:300]}


with local_spark() as session:
    json.dump([read(session, case) for case in json.load(sys.stdin)], sys.stdout)
