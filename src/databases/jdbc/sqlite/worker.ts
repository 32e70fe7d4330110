// The program of the thread that reads one SQLite file.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { packError } from '../../../backpressure/messages.js';
import { batchBuffers } from '../../../columns/buffers.js';
import { RowraceError } from '../../../errors.js';
import { Engine, openFile } from './engine.js';

const port = parentPort as MessagePort;
let engine: Engine | undefined;

port.on('message', ({ method, args }: { method: keyof Engine; args: unknown[] }) => {
  try {
    engine ??= new Engine(openFile(workerData), true);
    const value = Reflect.apply(engine[method], engine, args);
    port.postMessage({ value }, method === 'nextBatch' && value ? batchBuffers(value) : []);
  } catch (error) {
    // The driver's errors are not native ones, so they would arrive without their message.
    port.postMessage({ error: packError(error instanceof RowraceError ? error : new Error((error as Error).message)) });
  }
  if (method === 'close') port.close();
});
