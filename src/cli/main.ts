#!/usr/bin/env node
import { warmUp } from './warm-up.js';

warmUp(process.argv.slice(2));
await (await import('./program.js')).runProgram();
