"""Takes a JSON list of jobs, each of which has Spark copy a dataset, and prints the schemas that Spark saw."""

import json
import sys

from pyspark.sql import SparkSession

spark = (
    SparkSession.builder.master("local[1]")
    .config("spark.ui.enabled", "false")
    .config("spark.driver.host", "127.0.0.1")
    .config("spark.driver.bindAddress", "127.0.0.1")
    .config("spark.sql.session.timeZone", "UTC")
    .config("spark.driver.extraJavaOptions", "-Duser.timezone=UTC")
    .getOrCreate()
)
schemas = []
for job in json.load(sys.stdin):
    frame = spark.read.format(job["format"]).load(job["source"]).where(job.get("where", "true"))
    frame.write.format(job["format"]).option("compression", job.get("compression", "zstd")).save(job["target"])
    schemas.append(frame.schema.simpleString())
spark.stop()
print(json.dumps(schemas))
