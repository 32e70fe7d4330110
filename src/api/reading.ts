import type { Batch } from '../columns/batch.js';
import { freeBatch } from '../columns/buffers.js';
import { printable } from '../errors.js';
import { formatDdl } from '../schema/ddl.js';
import type { Field } from '../schema/types.js';
import type { Relation, RunContext } from '../streams/contract.js';
import { type Draft, readDrafting } from '../streams/draft.js';
import { applyOperator, type Operator, withoutEmptyBatches } from '../streams/operators.js';
import {
  describeOperator,
  describePlan,
  planQuery,
  quickCount,
  remainingOperators,
  shapeBatches,
} from '../streams/plan.js';
import type { Reporter } from '../streams/reporter.js';
import { Run, type RunSettings, resourceOptions } from '../streams/run.js';
import { readScan } from '../streams/scan.js';
import { resolveOnly } from './options.js';
import { expectsMalformed, type Origin, openOrigin, type Pipe, type ReadSpec } from './origin.js';

/** Batches as they were read, and what is still to be done to them. */
type Opened = { batches: AsyncIterable<Batch>; operators: Operator[] };

/** An input and the operators on it. Each method reads afresh, and cleans up after itself. */
export class Reading {
  readonly spec: ReadSpec;
  readonly operators: Operator[];

  constructor(spec: ReadSpec, operators: Operator[] = []) {
    this.spec = spec;
    this.operators = operators;
  }

  get limits(): RunSettings {
    const { threads, memoryLimit } = resolveOnly(resourceOptions, this.spec.options);
    return { threads, memoryLimit };
  }

  with(operator: Operator): Reading {
    return new Reading(this.spec, [...this.operators, operator]);
  }

  /** At least one batch, and none without rows unless it is the only one. With `counting`, they may lack columns. */
  batches(reporter: Reporter, parent?: RunContext, counting = false): AsyncGenerator<Batch> {
    const draft = parent?.draft;
    const warn = draft?.holding(reporter.warn) ?? reporter.warn;
    const open = (context: RunContext, interrupt: () => void): Promise<Opened> =>
      this.#open(reporter, counting, { ...context, draft }, interrupt);
    return new Run({ ...this.limits, ...parent }, parent?.signal).through(async function* (context) {
      // The scan has a run of its own, since a limit ends it while the operators after the limit go on.
      const scanning = new Run({ ...context, warn, progress: reporter.progress }, context.signal);
      let isScanned = false;
      context.defer(async () => {
        if (!isScanned) scanning.abort();
        await scanning.end();
      });
      const { batches, operators } = await open(scanning.context, () => scanning.abort());
      async function* scanned(): AsyncGenerator<Batch> {
        yield* batches;
        isScanned = true;
        // A sink may be waiting for the connection or the lock that the source holds.
        await scanning.end();
      }
      const result = operators.reduce((before, operator) => applyOperator(before, operator, context), scanned());
      yield* reporter.tally(withoutEmptyBatches(result));
    });
  }

  /** As `batches`, for a sink that can start over. A limit would leave the guess unchecked. */
  drafted(reporter: Reporter, parent: RunContext): AsyncGenerator<Batch> {
    if (this.operators.some(({ kind }) => kind === 'limit')) return this.batches(reporter, parent);
    return readDrafting((draft?: Draft) => {
      reporter.startOver();
      return this.batches(reporter, { ...parent, draft });
    });
  }

  async count(reporter: Reporter, parent?: RunContext): Promise<number> {
    let rows = 0;
    for await (const batch of this.batches(reporter, parent, true)) {
      rows += batch.rows;
      freeBatch(batch);
    }
    return rows;
  }

  /** A pipe is read to its end, since its schema may widen until then. */
  fields(reporter: Reporter, parent?: RunContext): Promise<Field[]> {
    return this.#inspect(reporter, parent, async ({ input }) => {
      let stored = 'fields' in input ? input.fields : this.spec.schema;
      if (!stored) for await (const batch of reporter.screen((input as Pipe).batches)) stored = batch.fields;
      return planQuery(stored ?? [], this.operators).fields;
    });
  }

  explain(reporter: Reporter, parent?: RunContext): Promise<string> {
    return this.#inspect(reporter, parent, async ({ format, input }) => {
      const { facts, steps } = 'fields' in input ? await this.#describe(input) : await this.#describePipe(input);
      const what = this.spec.table ?? (isAddressedByPath(this.spec.paths) ? this.spec.paths.join(', ') : '');
      const lines = Object.entries(facts).map(([name, fact]) => `  ${name}: ${fact}`);
      return [`Scan ${format} ${what}`.trimEnd(), ...lines, ...steps].map(printable).join('\n');
    });
  }

  async #describe(relation: Relation): Promise<ReturnType<typeof describePlan>> {
    const plan = planQuery(relation.fields, this.operators);
    return describePlan(plan, await relation.scan(plan.query));
  }

  async #describePipe(pipe: Pipe): Promise<ReturnType<typeof describePlan>> {
    let fields: Field[] = [];
    for await ({ fields } of pipe.batches) break;
    planQuery(fields, this.operators);
    const facts = { PushedFilters: '[]', ReadSchema: formatDdl(fields), ...pipe.details() };
    return { facts, steps: this.operators.map(describeOperator) };
  }

  async #inspect<Result>(
    reporter: Reporter,
    parent: RunContext | undefined,
    look: (origin: Origin) => Promise<Result>,
  ): Promise<Result> {
    const run = new Run(
      { ...this.limits, ...parent, warn: reporter.warn, progress: reporter.progress },
      parent?.signal,
    );
    let origin: Origin | undefined;
    try {
      origin = await openOrigin(this.spec, run.context);
      return await look(origin);
    } finally {
      if (!origin || 'batches' in origin.input) run.abort();
      await run.end();
    }
  }

  async #open(reporter: Reporter, counting: boolean, context: RunContext, interrupt: () => void): Promise<Opened> {
    const { input, options } = await openOrigin(this.spec, context);
    reporter.expectsMalformed = expectsMalformed(options, 'fields' in input ? input.fields : this.spec.schema);
    if ('batches' in input) return { batches: reporter.screen(input.batches), operators: this.operators };

    const plan = planQuery(input.fields, this.operators, counting);
    const scan = await input.scan(plan.query);
    const rows = counting ? await quickCount(plan, scan) : undefined;
    if (rows !== undefined) return { batches: rowsWithNoColumns(rows), operators: [] };
    const batches = reporter.screen(readScan(scan, plan.readFields, context, interrupt));
    return { batches: shapeBatches(batches, plan, scan), operators: remainingOperators(plan, scan) };
  }
}

/** An address may hold a password. */
function isAddressedByPath(paths: string[]): boolean {
  return !paths.some((path) => /^[a-z][a-z\d+.-]+:/i.test(path));
}

async function* rowsWithNoColumns(rows: number): AsyncGenerator<Batch> {
  yield { fields: [], columns: [], rows };
}
