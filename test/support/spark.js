// Real Spark as a judge. Its JVM is slow to start, so one session serves every test of a file.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { mavenJars } from './maven.js';
import { tableOfSpark } from './spark-tables.js';

const DRIVERS = ['org.postgresql:postgresql:42.7.7'];

/** Spark refused a request. Any other error means that the session itself is broken. */
export class SparkError extends Error {}

let session;

async function start() {
  const jars = await mavenJars(DRIVERS, { without: ['*:*'] });
  const env = { ...process.env, SPARK_LOCAL_IP: '127.0.0.1', TZ: 'UTC' };
  const child = spawn(process.env.ROWRACE_PYTHON, [join(import.meta.dirname, 'spark_server.py'), ...jars], { env });
  const log = [];
  child.stderr.on('data', (chunk) => log.push(chunk));
  child.stdin.on('error', (error) => log.push(error.message));
  const replies = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return { child, replies, log, closed: once(child, 'close') };
}

async function ask(request) {
  session ??= start();
  const { child, replies, log } = await session;
  child.stdin.write(`${JSON.stringify(request)}\n`);
  const line = await replies.next();
  if (line.done) throw new Error(`Spark has stopped:\n${log.join('')}`);
  const { value, error } = JSON.parse(line.value);
  if (error !== undefined) throw new SparkError(error);
  return value;
}

/** An input is SQL, or `{ format, paths, options, schema, where }` to load. */
function frame(input) {
  return typeof input === 'string' ? { sql: input } : { load: input };
}

export const spark = {
  /** The input as a table, in the form that `spark-tables.js` describes. */
  table: async (input) => tableOfSpark(await ask(frame(input))),
  /** The rows alone. */
  rows: async (input) => (await spark.table(input)).slice(1),
  /** Writes the input to `{ format, path, options, partitionBy, mode }`. */
  save: (input, output) => ask({ ...frame(input), save: output }),
  /** The WHERE clause of each partition of a JDBC input. */
  clauses: (input) => ask({ ...frame(input), clauses: true }),
  async stop() {
    const running = await session;
    running?.child.stdin.end();
    await running?.closed;
  },
};
