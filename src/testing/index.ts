// `rowrace/testing`: the checks that every format and store must pass.
import { backpressureChecks } from './backpressure.js';
import { borderChecks } from './borders.js';
import { cleanUpChecks } from './clean-up.js';
import { dataChecks } from './data.js';
import { saveModeChecks } from './save-modes.js';
import { type Subject, Trial } from './trial.js';

export type { Subject, Target } from './trial.js';

/** One check. `run` rejects with an AssertionError, or the connector's own error, when the contract is broken. */
export interface ContractCheck {
  name: string;
  run(): Promise<void>;
}

/**
 * The checks for a connector that reads and writes, to hand to any test runner. Run them one at a time, since some
 * count the memory and the descriptors of the whole process.
 */
export function contractChecks(subject: Subject): ContractCheck[] {
  const checks = { ...dataChecks, ...saveModeChecks, ...backpressureChecks, ...cleanUpChecks, ...borderChecks };
  return Object.entries(checks).map(([name, check]) => ({ name, run: () => Trial.run(subject, check) }));
}
