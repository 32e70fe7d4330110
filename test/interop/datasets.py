"""Has Spark and pyarrow read what rowrace wrote under a directory, and Spark write there. Prints their answers."""
import json
import sys

import pyarrow.dataset
from spark_session import local_spark

root, plan = sys.argv[1], json.load(sys.stdin)
with local_spark() as spark:
    for statement in plan["statements"]:
        spark.sql(statement)
    answers = {name: [row.asDict() for row in spark.sql(query).collect()] for name, query in plan["queries"].items()}
answers["pyarrow"] = pyarrow.dataset.dataset(f"{root}/keys", partitioning="hive").to_table().sort_by("id").to_pylist()
print(json.dumps(answers))
