import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

/** Has Spark copy each `{ format, source, where, target, compression }`, and gives the schemas that it saw. */
export function copyWithSpark(jobs) {
  const { ROWRACE_PYTHON } = process.env;
  const env = { ...process.env, PYSPARK_PYTHON: ROWRACE_PYTHON, SPARK_LOCAL_IP: '127.0.0.1' };
  const settings = { input: JSON.stringify(jobs), encoding: 'utf8', env, stdio: 'pipe' };
  return JSON.parse(execFileSync(ROWRACE_PYTHON, [join(import.meta.dirname, 'spark_copy.py')], settings));
}
