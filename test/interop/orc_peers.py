"""The other side of orc.test.js. Each command takes a JSON list of jobs and prints a JSON list of results."""

import json
import sys

import pyarrow.orc as orc


def rewrite(source, target, options):
    orc.write_table(orc.read_table(source), target, **options)


def spark_jobs(jobs):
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
    results = []
    for job in jobs:
        frame = spark.read.orc(job["source"]).where(job.get("where", "true"))
        frame.write.option("compression", job.get("compression", "zstd")).orc(job["target"])
        results.append(frame.schema.simpleString())
    spark.stop()
    return results


jobs = json.load(sys.stdin)
print(json.dumps(spark_jobs(jobs) if sys.argv[1] == "spark" else [rewrite(**job) for job in jobs]))
