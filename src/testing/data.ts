// Rows come back as they were written, whatever is pushed down.
import assert from 'node:assert/strict';
import { openOrigin } from '../api/origin.js';
import type { Json } from '../formats/format.js';
import { batchToRows } from '../rows/to-rows.js';
import { formatName, parseDdl } from '../schema/ddl.js';
import type { Relation, RunContext, Scan } from '../streams/contract.js';
import { Run } from '../streams/run.js';
import { assertSameRows, type Checks } from './trial.js';

export const dataChecks: Checks = {
  async 'gives back the rows that were written'(trial) {
    const target = await trial.newTarget();
    const report = await trial.save(target, trial.rows(2500));
    assert.equal(report.rows, 2500, `the report counts ${report.rows} rows of 2500`);
    await trial.assertHolds(target, trial.rows(2500));
  },

  async 'keeps the schema of a result with no rows'(trial) {
    const source = trial.source(await trial.filled([]));
    const batches = await source.toArray();
    const found = batches.map(({ numRows, schema }) => [numRows, schema.names]);
    assert.deepEqual(found, [[0, parseDdl(trial.schema).map(({ name }) => name)]]);
  },

  async 'answers select, where, limit and count exactly'(trial) {
    const rows = [...trial.rows(100)];
    const source = trial.source(await trial.filled(rows));
    const names = parseDdl(trial.schema).map(({ name }) => name);
    const [key, last] = [names[0], names[names.length - 1]];
    const onlyLast = (row: Record<string, unknown>) => ({ [last]: row[last] });
    const two = source.where(`${formatName(key)} IN (?, ?)`, rows[7][key], rows[70][key]);
    await assertSameRows(source.select([formatName(last)]).rows(), rows.map(onlyLast));
    await assertSameRows(two.select([formatName(last)]).rows(), [rows[7], rows[70]].map(onlyLast));
    const countWhere = (test: string): Promise<number> =>
      source.where(`${formatName(key)} ${test} ?`, rows[42][key]).count();
    const counts = {
      all: await source.count(),
      equal: await countWhere('='),
      unequal: await countWhere('<>'),
      belowOrNot: (await countWhere('<')) + (await countWhere('>=')),
      limited: (await source.limit(3).toArray()).reduce((sum, batch) => sum + batch.numRows, 0),
      filteredThenLimited: await two.limit(1).count(),
    };
    assert.deepEqual(counts, { all: 100, equal: 1, unequal: 99, belowOrNot: 100, limited: 3, filteredThenLimited: 1 });
  },

  async 'plans splits that another process could read'(trial) {
    const { spec } = trial.source(await trial.filled(trial.rows(100))).reading;
    async function scan(context: RunContext): Promise<Scan> {
      const relation = (await openOrigin(spec, context)).input as Relation;
      return relation.scan({ columns: relation.fields.map(({ name }) => name), filters: [], distinct: false });
    }
    const rows = new Run({ threads: 1 }).through(async function* (context) {
      const splits: Json[] = JSON.parse(JSON.stringify((await scan(context)).splits));
      const other = await scan(context);
      for (const split of splits) for await (const batch of other.read(split)) yield* batchToRows(batch);
    });
    await assertSameRows(rows, trial.rows(100));
  },
};
