"""Has Spark and pyarrow read what rowrace wrote under a directory, and Spark write there. Prints their answers."""
import json
import sys

import pyarrow.dataset
from pyspark.sql import SparkSession

root, plan = sys.argv[1], json.load(sys.stdin)
spark = (
    SparkSession.builder.master("local[1]")
    .config("spark.ui.enabled", "false")
    .config("spark.driver.host", "127.0.0.1")
    .config("spark.driver.bindAddress", "127.0.0.1")
    .config("spark.sql.shuffle.partitions", "1")
    .config("spark.sql.session.timeZone", "UTC")
    .config("spark.sql.warehouse.dir", f"{root}/spark-warehouse")
    .getOrCreate()
)
for statement in plan["statements"]:
    spark.sql(statement)
answers = {name: [row.asDict() for row in spark.sql(query).collect()] for name, query in plan["queries"].items()}
answers["pyarrow"] = pyarrow.dataset.dataset(f"{root}/keys", partitioning="hive").to_table().sort_by("id").to_pylist()
print(json.dumps(answers))
