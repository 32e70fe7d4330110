// Runs whole processes, and times them from the outside.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';

/** Certificates to load would add the same fixed time to both sides of a race, and flatter a slow start. */
const NEUTRAL_ENV = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };

export const program = (name) => join(import.meta.dirname, 'programs', name);

/** A command is `{ argv, stdin? }`, where `stdin` is a file that reaches it through a pipe. */
export function node(...args) {
  return { argv: [process.execPath, '--require', program('probe.cjs'), ...args] };
}

export function rowrace(...args) {
  return node(join(import.meta.dirname, '../dist/bundle/cli-main.js'), ...args);
}

export function duckdb(sql) {
  return node(program('duckdb.js'), sql);
}

export async function run({ argv, stdin, expectedStatus = 0 }, env = {}) {
  const [file, ...args] = stdin ? ['sh', '-c', 'cat "$0" | "$@"', stdin, ...argv] : argv;
  const started = performance.now();
  const child = spawn(file, args, { stdio: ['ignore', 'pipe', 'pipe', 'pipe'], env: { ...NEUTRAL_ENV, ...env } });
  const [[status], stdout, stderr, probe] = await Promise.all([once(child, 'exit'), ...child.stdio.slice(1).map(text)]);
  const seconds = (performance.now() - started) / 1000;
  if (status !== expectedStatus) throw new Error(`${argv.join(' ')} failed with status ${status}:\n${stderr}`);
  return { seconds, stdout, stderr, ...JSON.parse(probe || '{}') };
}

export async function query(sql) {
  return JSON.parse((await run(duckdb(sql))).stdout);
}

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
