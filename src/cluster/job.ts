// Runs a job from the calling process: plan, check the workers, run the tasks, gather what they report, commit.
import { createReadStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { plugins } from '../api/registry.js';
import { resolveWriting, SinkStream } from '../api/sink.js';
import { SourceStream } from '../api/source.js';
import { loadTransform } from '../api/transform.js';
import { mapConcurrently } from '../backpressure/concurrently.js';
import { unpackError } from '../backpressure/messages.js';
import { quietly } from '../backpressure/ordered.js';
import type { Batch } from '../columns/batch.js';
import { fileError, RowraceError } from '../errors.js';
import type { Warning } from '../formats/format.js';
import { type Field, sameFields } from '../schema/types.js';
import type { RunContext } from '../streams/contract.js';
import { Reporter } from '../streams/reporter.js';
import { Run } from '../streams/run.js';
import {
  type Cluster,
  type JobOrder,
  MALFORMED_FILE,
  OUTCOME_FILE,
  type Outcome,
  pack,
  type SharedPath,
  type TaskOrder,
  type TaskResult,
  unpack,
} from './contract.js';
import type { SparkOptions, SparkReport } from './index.js';
import { JobOutput } from './output.js';
import { type JobPlan, planJob } from './plan.js';
import { checkReading, checkWriting } from './refusals.js';
import { SCHEMA_ADVICE, uniteFields } from './schema.js';

const MAX_INPUTS_CHECKED = 100;

type StartCluster = (context: RunContext) => Promise<Cluster>;
type Won = TaskResult & { attempt: string };

export async function runJob(
  source: SourceStream<unknown>,
  sink: SinkStream,
  options: Pick<SparkOptions, 'transform' | 'signal'> | undefined,
  startCluster: StartCluster,
): Promise<SparkReport> {
  if (!(source instanceof SourceStream) || !(sink instanceof SinkStream)) {
    throw new RowraceError('BAD_USAGE', 'runOnSpark takes a source from .load() and a sink from .save()');
  }
  const reporter = new Reporter(source);
  source.report = reporter.report;
  // Planning and several tasks may each say the same of one file.
  const warned = new Set<string>();
  const warn = (warning: Warning): void => {
    const key = JSON.stringify([warning.path, warning.line, warning.column, warning.message]);
    if (!warned.has(key)) reporter.warn(warning);
    warned.add(key);
  };
  const run = new Run({ ...source.reading.limits, warn, progress: reporter.progress }, options?.signal);
  try {
    const tasks = await new Coordinator(source, sink, reporter, run).run(options?.transform, startCluster);
    const { malformed, dropped } = source.report;
    return { ...sink.report, malformed, dropped, tasks };
  } catch (error) {
    throw run.context.signal.aborted ? run.context.signal.reason : error;
  } finally {
    await run.end();
    source.destroy();
    sink.destroy();
  }
}

function modulePaths(transform: string | undefined): SharedPath[] {
  const modules = [...plugins.map((url) => [url, 'the plugin']), [transform, 'the transform']];
  return modules.flatMap(([url, role]) =>
    url?.startsWith('file:') ? { path: fileURLToPath(url), role: role as string } : [],
  );
}

/** The first file of tasks from all over the job. */
function someInputs(tasks: TaskOrder[]): SharedPath[] {
  const stride = Math.ceil(tasks.length / MAX_INPUTS_CHECKED);
  const paths = tasks.flatMap(({ number, leaves }) => (number % stride === 0 ? (leaves[0]?.files[0].path ?? []) : []));
  return [...new Set(paths)].map((path) => ({ path: resolve(path), role: 'the input' }));
}

/** A task with no rows knows nothing of the types that a transform gives. */
function fieldsOfAll(results: TaskResult[]): Field[] {
  const schemas = results.filter(({ rowsGiven }) => rowsGiven > 0).map(({ fields }) => fields);
  return schemas.length > 0 ? schemas.reduce(uniteFields) : results[0].fields;
}

function hasWritten({ rowsGiven, files, fields }: TaskResult, wanted: Field[]): boolean {
  return rowsGiven === 0 || (files !== undefined && sameFields(fields, wanted));
}

async function readOutcome(directory: string): Promise<Outcome> {
  const path = join(directory, OUTCOME_FILE);
  try {
    return unpack<Outcome>(await readFile(path, 'utf8'));
  } catch (error) {
    throw fileError(error, path);
  }
}

class Coordinator {
  readonly #source: SourceStream<unknown>;
  readonly #sink: SinkStream;
  readonly #reporter: Reporter;
  readonly #run: Run;
  readonly #context: RunContext;

  constructor(source: SourceStream<unknown>, sink: SinkStream, reporter: Reporter, run: Run) {
    this.#source = source;
    this.#sink = sink;
    this.#reporter = reporter;
    this.#run = run;
    this.#context = run.context;
  }

  /** Gives the number of tasks. */
  async run(transformModule: string | URL | undefined, startCluster: StartCluster): Promise<number> {
    const { reading } = this.#source;
    const { spec } = this.#sink;
    const writing = resolveWriting(spec);
    checkWriting(writing);
    await checkReading(reading);
    const transform = transformModule === undefined ? undefined : await loadTransform(transformModule);
    this.#context.signal.throwIfAborted();
    const output = await JobOutput.begin(writing, this.#context);
    if (!output) return 0;

    // Spark starts, and its workers are checked, while the splits are planned.
    const cluster = await startCluster(this.#context);
    this.#context.defer(() => cluster.stop());
    const staging = { path: output.attempts, role: "the output's staging directory", isWritten: true };
    const checked = quietly(cluster.check([...modulePaths(transform?.url), staging]));
    checked.catch((error) => this.#run.abort(error));
    const plan = await this.#plan();
    const declared = spec.schema ?? (transform ? transform.fields : plan.fields);
    if (declared) await output.accept(declared);
    await checked;
    if (plan.files) await cluster.check(someInputs(plan.tasks));

    const job: JobOrder = {
      id: output.id,
      workingDirectory: process.cwd(),
      plugins,
      read: reading.spec,
      files: plan.files,
      operators: reading.operators,
      transform: transform?.url,
      write: { ...spec, path: output.path },
    };
    const results = await this.#runTasks(cluster, job, plan.tasks, output);
    const fields = fieldsOfAll(results);
    if (!declared || !sameFields(fields, declared)) await output.accept(fields);
    const misfits = plan.tasks.filter(({ number }) => !hasWritten(results[number], fields));
    const second = misfits.length > 0 ? await this.#runTasks(cluster, { ...job, united: fields }, misfits, output) : [];
    for (const [position, { number }] of misfits.entries()) results[number] = second[position];
    if (!second.every((result) => hasWritten(result, fields))) {
      throw new RowraceError('SCHEMA_CHANGED', `a task gave other types when it was run again; ${SCHEMA_ADVICE}`);
    }
    await cluster.stop();
    await this.#commit(results, fields, output);
    return plan.tasks.length;
  }

  /** It has a run of its own, so that its connections and threads are not held while the tasks run. */
  async #plan(): Promise<JobPlan> {
    const planning = new Run(this.#context, this.#context.signal);
    try {
      const plan = await planJob(this.#source.reading, planning.context);
      this.#reporter.expectsMalformed = plan.expectsMalformed;
      return plan;
    } finally {
      await planning.end();
    }
  }

  async #runTasks(cluster: Cluster, job: JobOrder, tasks: TaskOrder[], { attempts }: JobOutput): Promise<Won[]> {
    const round = await cluster.run(pack(job), tasks.map(pack), attempts);
    return mapConcurrently('won' in round ? round.won : [round.lost], async (attempt) => {
      const outcome = await readOutcome(join(attempts, attempt));
      if ('failure' in outcome) throw unpackError(outcome.failure);
      return { ...outcome, attempt };
    });
  }

  async #commit(results: Won[], fields: Field[], output: JobOutput): Promise<void> {
    await output.seal();
    const replayed = this.#reporter.tally(this.#reporter.screen(this.#replay(results, output.attempts)));
    for await (const _ of replayed) this.#context.signal.throwIfAborted();
    const written = results.flatMap(({ attempt, files = [] }) =>
      files.map((file) => ({ ...file, staged: join(output.attempts, attempt, file.staged) })),
    );
    this.#sink.report = await output.commit(written, fields);
  }

  /** What the winning attempts read, as batches with no columns. */
  async *#replay(results: Won[], attempts: string): AsyncGenerator<Batch> {
    for (const { attempt, rowsRead, malformed, warnings } of results) {
      for (const warning of warnings) this.#context.warn(warning);
      yield { fields: [], columns: [], rows: rowsRead };
      if (malformed === 0) continue;
      const input = createReadStream(join(attempts, attempt, MALFORMED_FILE));
      try {
        for await (const line of createInterface({ input })) {
          yield { fields: [], columns: [], rows: 0, malformed: [JSON.parse(line)] };
        }
      } catch (error) {
        throw fileError(error, input.path as string);
      } finally {
        input.destroy();
      }
    }
  }
}
