import assert from 'node:assert/strict';
import type { Checks } from './trial.js';

const LATER = { first: 100 };

export const saveModeChecks: Checks = {
  async 'mode errorIfExists refuses a target that has rows'(trial) {
    const target = await trial.filled(trial.rows(10));
    await assert.rejects(trial.save(target, trial.rows(5, LATER)), { name: 'RowraceError', code: 'ALREADY_EXISTS' });
    await trial.assertHolds(target, trial.rows(10));
  },

  async 'mode ignore writes only to a new target'(trial) {
    const target = await trial.newTarget();
    await trial.save(target, trial.rows(10), { mode: 'ignore' });
    const report = await trial.save(target, trial.rows(5, LATER), { mode: 'ignore' });
    assert.equal(report.rows, 0, 'the report counts rows that were ignored');
    await trial.assertHolds(target, trial.rows(10));
  },

  async 'mode append adds to the rows'(trial) {
    const target = await trial.newTarget();
    await trial.save(target, trial.rows(10), { mode: 'append' });
    await trial.save(target, trial.rows(5, LATER), { mode: 'append' });
    await trial.assertHolds(target, [...trial.rows(10), ...trial.rows(5, LATER)]);
  },

  async 'mode overwrite replaces the rows'(trial) {
    const target = await trial.newTarget();
    await trial.save(target, trial.rows(10), { mode: 'overwrite' });
    await trial.save(target, trial.rows(5, LATER), { mode: 'overwrite' });
    await trial.assertHolds(target, trial.rows(5, LATER));
  },
};
