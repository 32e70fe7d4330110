"""Hands rowrace's tasks to Spark. spark-submit runs it with the path of a socket, on which spark.ts listens.

Each message is a line of JSON. The first gives the settings, and each later one is a request that gets one reply.
Spark stops when the socket closes. A job may hold passwords, so it is never printed, nor put on a command line.
"""
import collections
import contextlib
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import threading
import uuid

from pyspark import SparkConf, SparkContext, TaskContext

OLDEST_NODE = 20
OUTPUT_LINES_KEPT = 20
# An exception is all that a failed task can send back, and it arrives as text.
LOST = re.compile(r"rowrace attempt (\d+-[0-9a-f]{32}) failed")
LACKS = re.compile(r"rowrace worker lacks (\{.*\})")


def lacking(code, reason, path=None):
    lack = {"code": code, "reason": f"the worker {socket.gethostname()} {reason}"}
    return RuntimeError("rowrace worker lacks " + json.dumps({**lack, "path": path} if path else lack))


def require_path(path, role, isWritten=False):
    if not os.path.exists(path):
        raise lacking("NOT_FOUND", f"cannot see {role}; put it on storage that every machine has at this path", path)
    if not os.access(path, os.W_OK if isWritten else os.R_OK):
        verb = "write to" if isWritten else "read"
        raise lacking("IO_ERROR", f"may not {verb} {role}; give the user that runs Spark's executors access", path)


class Worker:
    """What runs on the executors."""

    def __init__(self, node_names, program):
        self.node_names = node_names
        self.program = program

    def command(self):
        node = next(filter(None, map(shutil.which, self.node_names)), None)
        if node is None:
            tried = " or ".join(self.node_names)
            advice = "install it on every worker, or set spark.rowrace.node to its path"
            raise lacking("MISSING_DEPENDENCY", f"has no Node as {tried}; {advice}")
        require_path(self.program, "the rowrace package")
        return [node, self.program]

    def check(self, paths):
        version = subprocess.check_output([self.command()[0], "--version"], text=True).strip()
        if int(version.lstrip("v").split(".")[0]) < OLDEST_NODE:
            raise lacking("MISSING_DEPENDENCY", f"has Node {version}; install Node {OLDEST_NODE} or later")
        for shared in paths:
            require_path(**shared)

    def attempt(self, job, task, directory):
        context = TaskContext.get()
        name = f"{context.partitionId()}-{uuid.uuid4().hex}"
        order = {"job": job, "task": task, "directory": os.path.join(directory, name), "cores": context.cpus()}
        last_lines = collections.deque(maxlen=OUTPUT_LINES_KEPT)
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        # Node ends when its standard input does, so that stays open.
        with contextlib.suppress(BrokenPipeError), subprocess.Popen(self.command(), **pipes) as node:
            with contextlib.suppress(BrokenPipeError):
                node.stdin.write(json.dumps(order).encode() + b"\n")
                node.stdin.flush()
            for line in node.stdout:
                last_lines.append(line.decode(errors="replace"))
                sys.stderr.write(last_lines[-1])
            node.wait()
        if node.returncode == 0:
            return name
        if os.path.exists(os.path.join(order["directory"], "outcome")) and node.returncode == 1:
            raise RuntimeError(f"rowrace attempt {name} failed")
        raise RuntimeError(f"Node ended with status {node.returncode} on {socket.gethostname()}\n{''.join(last_lines)}")


def perform(spark, worker, request):
    if request["call"] == "check":
        paths, slots = request["paths"], spark.defaultParallelism
        spark.parallelize(range(slots), slots).foreach(lambda _: worker.check(paths))
        return {"won": []}
    job, tasks, directory = request["job"], request["tasks"], request["directory"]
    attempts = spark.parallelize(tasks, len(tasks)).map(lambda task: worker.attempt(job, task, directory))
    return {"won": attempts.collect()}


def describe(error):
    text = str(error)
    lost, lacks = LOST.search(text), LACKS.search(text)
    if lost:
        return {"lost": lost[1]}
    if lacks:
        return {"lacks": json.loads(lacks[1])}
    # Of a task's own exception, what follows its traceback says the most.
    summary = text.split("\nDriver stacktrace:")[0]
    return {"error": summary.split("\nRuntimeError: ", 1)[-1]}


def main(address):
    connection = socket.socket(socket.AF_UNIX)
    connection.connect(address)
    messages = map(json.loads, connection.makefile(encoding="utf-8"))
    settings = next(messages)

    def reply(message):
        with contextlib.suppress(OSError):
            connection.sendall(json.dumps(message).encode() + b"\n")

    def answer(request):
        try:
            reply(perform(spark, worker, request))
        except Exception as error:
            reply(describe(error))

    try:
        spark = SparkContext(conf=SparkConf().setAll(settings["conf"].items()))
    except Exception as error:
        for _ in messages:
            reply(describe(error))
        return
    with spark:
        chosen = spark.getConf().get("spark.rowrace.node")
        worker = Worker([chosen] if chosen else [settings["node"], "node"], settings["program"])
        # Requests run beside this loop, so that it sees the socket close while Spark is busy.
        for request in messages:
            threading.Thread(target=answer, args=[request], daemon=True).start()


if __name__ == "__main__":
    main(sys.argv[1])
