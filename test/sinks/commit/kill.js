// Preloaded into writer.js. Its first write is frozen before step 1, its second before step 2, and so on until one
// gets to its end. Then the process is killed, and so each write is killed at a step of its own.
import { AsyncLocalStorage } from 'node:async_hooks';
import { interceptSteps } from './faults.js';

const current = new AsyncLocalStorage();
/** Holds the frozen writes, whose files the collector would otherwise close. */
const held = [];

interceptSteps(() => {
  const write = current.getStore();
  if (write.stepsLeft-- > 0) return undefined;
  write.onFrozen(true);
  return new Promise((resume) => held.push(resume));
});

export async function killAtEachStep(startWrite) {
  for (let steps = 0, frozen = true; frozen; steps++) {
    frozen = await new Promise((onFrozen, reject) => {
      current.run({ stepsLeft: steps, onFrozen }, startWrite, steps).then(() => onFrozen(false), reject);
    });
  }
  process.kill(process.pid, 'SIGKILL');
}
