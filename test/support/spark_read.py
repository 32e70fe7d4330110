"""Reads files with a local Spark, and prints what it made of each as JSON.

Standard input is a list of {format, path, options, schema}. Each result is {schema, rows}, or {error}.
"""
import json
import sys
import tempfile

from pyspark.sql import SparkSession
from pyspark.sql.functions import to_json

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


with tempfile.TemporaryDirectory() as directory:
    session = (
        SparkSession.builder.master("local[1]")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .config("spark.driver.extraJavaOptions", "-XX:TieredStopAtLevel=1")
        .config("spark.sql.session.timeZone", "UTC")
        .config("spark.sql.caseSensitive", "true")
        .config("spark.sql.warehouse.dir", directory)
        .config("spark.local.dir", directory)
        .getOrCreate()
    )
    session.sparkContext.setLogLevel("OFF")
    json.dump([read(session, case) for case in json.load(sys.stdin)], sys.stdout)
    session.stop()
