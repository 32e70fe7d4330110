"""A local Spark session that leaves nothing behind."""

import tempfile
from contextlib import contextmanager

from pyspark.sql import SparkSession


@contextmanager
def local_spark(settings=None):
    with tempfile.TemporaryDirectory() as directory:
        session = (
            SparkSession.builder.master("local[1]")
            .config("spark.driver.bindAddress", "127.0.0.1")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.ui.enabled", "false")
            .config("spark.ui.showConsoleProgress", "false")
            .config("spark.driver.extraJavaOptions", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Duser.timezone=UTC")
            .config("spark.sql.session.timeZone", "UTC")
            .config("spark.sql.caseSensitive", "true")
            .config("spark.sql.warehouse.dir", directory)
            .config("spark.local.dir", directory)
            .config("spark.sql.shuffle.partitions", "1")
            .config(map=settings or {})
            .getOrCreate()
        )
        session.sparkContext.setLogLevel("OFF")
        yield session
        session.stop()
