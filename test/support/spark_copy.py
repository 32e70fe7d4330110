"""Takes a JSON list of jobs, each of which has Spark copy a dataset, and prints the schemas that Spark saw."""

import json
import sys

from spark_session import local_spark

schemas = []
with local_spark() as spark:
    for job in json.load(sys.stdin):
        frame = spark.read.format(job["format"]).load(job["source"]).where(job.get("where", "true"))
        frame.write.format(job["format"]).option("compression", job.get("compression", "zstd")).save(job["target"])
        schemas.append(frame.schema.simpleString())
print(json.dumps(schemas))
