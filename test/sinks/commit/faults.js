// Intercepts the calls by which a commit changes the file system, so that a test can fail or stop any one of them.
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';

const PATH_CALLS = ['mkdir', 'rename', 'rm', 'rmdir', 'unlink', 'writeFile'];
const HANDLE_CALLS = ['writev', 'sync'];

const handle = await fs.open(import.meta.filename);
const handlePrototype = Object.getPrototypeOf(handle);
await handle.close();

/** Awaits `beforeStep(number, name)` ahead of each call, which fails if it throws. Gives a function that ends this. */
export function interceptSteps(beforeStep) {
  let steps = 0;
  const calls = [...PATH_CALLS.map((name) => [fs, name]), ...HANDLE_CALLS.map((name) => [handlePrototype, name])];
  const originals = calls.map(([owner, name]) => {
    const original = owner[name];
    owner[name] = async function (...args) {
      await beforeStep(++steps, name);
      return original.apply(this, args);
    };
    return original;
  });
  syncBuiltinESMExports();
  return () => {
    for (const [index, [owner, name]] of calls.entries()) owner[name] = originals[index];
    syncBuiltinESMExports();
    return steps;
  };
}
