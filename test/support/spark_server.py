"""One local Spark session that answers each line of JSON on standard input with a line of JSON.

The arguments are jars for its class path. `spark.js` describes the requests.
"""
import json
import os
import sys

from spark_session import local_spark

ROW_FORMAT = """map('ignoreNullFields', 'false',
    'timestampFormat', "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX", 'timestampNTZFormat', "yyyy-MM-dd'T'HH:mm:ss.SSSSSS")"""

# Compiling and planning for a tiny job costs more than it saves.
FOR_TINY_JOBS = {
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.artifact.isolation.enabled": "false",
    "spark.python.sql.dataFrameDebugging.enabled": "false",
}


def load(spark, format, paths=None, options=None, schema=None, where=None):
    frame = spark.read.load(paths, format, schema, **(options or {}))
    return frame.where(where) if where else frame


def save(frame, format, path=None, options=None, partitionBy=None, mode=None):
    frame.write.save(path, format, mode, partitionBy, **(options or {}))


def table(frame):
    # Columns go by position, since their names may repeat.
    numbered = frame.toDF(*map(str, range(len(frame.columns))))
    rows = numbered.selectExpr(f"to_json(struct(*), {ROW_FORMAT})").collect()
    return {"schema": frame.schema.jsonValue(), "rows": [row[0] for row in rows]}


def clauses(frame):
    return [part.whereClause() for part in frame._jdf.queryExecution().analyzed().relation().parts()]


def answer(spark, request):
    frame = spark.sql(request["sql"]) if "sql" in request else load(spark, **request["load"])
    if "save" in request:
        return save(frame, **request["save"])
    return clauses(frame) if request.get("clauses") else table(frame)


def describe(error):
    """The message and those of its causes, without Java's stack traces."""
    return "\n".join(line[:500] for line in str(error).splitlines() if not line.startswith("\t"))


def serve():
    # The JVM inherits standard output, so the answers go to a copy that it does not get.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    settings = {"spark.driver.extraClassPath": os.pathsep.join(sys.argv[1:]), "spark.sql.caseSensitive": "false"}
    with local_spark(settings | FOR_TINY_JOBS) as spark:
        for line in sys.stdin:
            try:
                reply = {"value": answer(spark, json.loads(line))}
            except Exception as error:
                reply = {"error": describe(error)}
            print(json.dumps(reply), file=answers, flush=True)


serve()
