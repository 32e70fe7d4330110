// Whatever is written aside carries its writer's identity in its name, so that a later run can tell a dead writer's
// leftovers from a live one's work. A name is MACHINE-PID-START-THREAD-RANDOM.
import { createHash, randomBytes } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { lstat, utimes } from 'node:fs/promises';
import { hostname } from 'node:os';
import { threadId } from 'node:worker_threads';

const NAME = /^([0-9a-f]{8})-(\d+)-(\d+)-(\d+)-[0-9a-f]{8}$/;
const HEARTBEAT_MS = 10_000;
/** How long a writer on another machine, whose process cannot be looked up, may be silent before it counts as dead. */
export const SILENCE_MS = 300_000;

const claimed = new Set<string>();

/** A name that is this thread's until it is released. */
export class Claim {
  readonly name: string;
  #heartbeat?: NodeJS.Timeout;

  constructor() {
    const start = processStatus(process.pid)?.start ?? 0;
    this.name = [machine(), process.pid, start, threadId, randomBytes(4).toString('hex')].join('-');
    claimed.add(this.name);
  }

  /** Keeps touching `path`, which shows other machines that its writer is alive. */
  keepAlive(path: string): void {
    const touch = (): Promise<void> => utimes(path, new Date(), new Date()).catch(() => {});
    this.#heartbeat = setInterval(touch, HEARTBEAT_MS).unref();
  }

  release(): void {
    clearInterval(this.#heartbeat);
    claimed.delete(this.name);
  }
}

/** Whether `name` is a claim whose writer is gone. `path` is what that writer kept alive. */
export async function isAbandoned(name: string, path: string): Promise<boolean> {
  const match = NAME.exec(name);
  if (!match) return false;
  if (match[1] !== machine()) {
    const stats = await lstat(path).catch(() => undefined);
    return stats !== undefined && Date.now() - stats.mtimeMs > SILENCE_MS;
  }
  const [pid, start, thread] = match.slice(2).map(Number);
  if (!isRunning(pid, start)) return true;
  return pid === process.pid && thread === threadId && !claimed.has(name);
}

function isRunning(pid: number, start: number): boolean {
  const status = processStatus(pid);
  if (status) return status.start === start && !status.exited;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** On Linux, a process's start time tells it from a later one with the same id. */
function processStatus(pid: number): { start: number; exited: boolean } | undefined {
  try {
    const line = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const fields = line.slice(line.lastIndexOf(')') + 2).split(' ');
    return { start: Number(fields[19]), exited: fields[0] === 'Z' };
  } catch {
    return undefined;
  }
}

/** Names the space in which process ids mean something: containers can share a host name and not their processes. */
function machine(): string {
  let namespace = '';
  try {
    namespace = readlinkSync('/proc/self/ns/pid');
  } catch {
    // Only Linux has such namespaces.
  }
  return createHash('sha256').update(`${hostname()}\0${namespace}`).digest('hex').slice(0, 8);
}
