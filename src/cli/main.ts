#!/usr/bin/env node
import { CommanderError } from 'commander';
import { EXIT } from './exit.js';
import { createProgram } from './program.js';

// The hot loops are WebAssembly. With its usual budget, V8 11 spends a tenth of a large job optimising the glue between
// them, on every thread. A changed flag makes Node's own modules slower to load, so small jobs leave it alone.
if (process.versions.v8.startsWith('11.')) {
  process.once('worker', async () => (await import('node:v8')).setFlagsFromString('--interrupt-budget=4000000'));
}

try {
  await createProgram().parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
}
