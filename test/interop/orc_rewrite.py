"""Takes a JSON list of jobs, each of which has pyarrow read an ORC file and write it anew."""

import json
import sys

import pyarrow.orc as orc

for job in json.load(sys.stdin):
    orc.write_table(orc.read_table(job["source"]), job["target"], **job["options"])
