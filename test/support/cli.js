import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export const CLI = join(import.meta.dirname, '../../dist/bundle/cli-main.js');

/** Starts the built command, and kills it if it outlives the test. */
export function startCli(args, options = {}) {
  const child = spawn(process.execPath, [CLI, ...args], options);
  child.stdin?.on('error', () => {});
  onTestFinished(() => child.kill('SIGKILL'));
  return child;
}

/** Runs the built command to its end, with `input` on stdin. */
export async function runCli(args, { input, ...options } = {}) {
  const child = startCli(args, options);
  child.stdin.end(input);
  const [[status], bytes, stderr] = await Promise.all([once(child, 'exit'), buffer(child.stdout), text(child.stderr)]);
  return { status, bytes, stdout: bytes.toString(), stderr };
}
