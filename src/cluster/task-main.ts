// The process that the driver's tasks start on a worker. Its standard input is one line, an AttemptOrder, and then stays
// open for as long as the attempt is wanted, so the process cannot outlive its executor.
import { existsSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { runAttempt } from './attempt.js';
import { type AttemptOrder, type JobOrder, unpack } from './contract.js';

async function main(line: string): Promise<void> {
  const order: AttemptOrder = JSON.parse(line);
  const { workingDirectory } = unpack<JobOrder>(order.job);
  // A job whose paths are all absolute may be started from a directory that is not shared.
  if (existsSync(workingDirectory)) process.chdir(workingDirectory);
  process.exit((await runAttempt(order)) ? 0 : 1);
}

createInterface({ input: process.stdin })
  .once('line', main)
  .once('close', () => process.exit(1));
