// Runs an engine on the calling thread, or on a worker of its own.
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { shareThread } from '../../../backpressure/job.js';
import { type Reply, unpackError } from '../../../backpressure/messages.js';
import { RowraceError } from '../../../errors.js';
import type { Engine, FileSettings } from './engine.js';

/** A statement cannot be interrupted, so a worker that is inside one is left to close the file when it returns. */
const EXIT_WAIT_MS = 1000;

export type Call = <Method extends keyof Engine>(
  method: Method,
  ...args: Parameters<Engine[Method]>
) => Promise<ReturnType<Engine[Method]>>;

export interface Runner {
  call: Call;
  close(ending: string | undefined): Promise<void>;
}

export function localRunner(engine: Engine): Runner {
  let closed = false;
  return {
    async call(method, ...args) {
      await shareThread();
      if (closed) throw new Error('the connection is closed');
      return Reflect.apply(engine[method], engine, args);
    },
    async close(ending) {
      closed = true;
      engine.close(ending);
    },
  };
}

export function workerRunner(file: FileSettings): Runner {
  const worker = new Worker(new URL('./worker.js', import.meta.url), { workerData: file, execArgv: [] });
  const pending: ((reply: Reply) => void)[] = [];
  const exited = once(worker, 'exit').catch((cause) => cause);
  const stopped = exited.then((cause) => {
    const reason = 'the thread that reads SQLite stopped; option threads=1 runs without it';
    return { error: { foreign: new RowraceError('WORKER_FAILED', reason, { cause }) } };
  });
  let lastReply: Reply | undefined;
  void stopped.then((reply) => {
    lastReply = reply;
    for (const settle of pending.splice(0)) settle(reply);
  });
  worker.on('message', (reply: Reply) => pending.shift()?.(reply));
  return {
    async call(method, ...args) {
      worker.postMessage({ method, args });
      const { value, error } = lastReply ?? (await new Promise<Reply>((resolve) => pending.push(resolve)));
      if (error) throw unpackError(error);
      return value as never;
    },
    async close(ending) {
      worker.postMessage({ method: 'close', args: [ending] });
      await Promise.race([exited, setTimeout(EXIT_WAIT_MS, undefined, { ref: false })]);
      worker.unref();
    },
  };
}
