import type { SinkStream } from '../api/sink.js';
import type { SourceStream } from '../api/source.js';
import type { WriteReport } from '../streams/contract.js';

/** Where and how `runOnSpark` runs a job. */
export interface SparkOptions {
  /** The cluster, as `spark-submit --master` takes it: `spark://host:7077`, `yarn`, `local[4]`. */
  master: string;
  /** The path or URL of a module whose default export is a function for `mapRows`. It may also export a `schema`. */
  transform?: string | URL;
  /** Spark's settings, such as `{ 'spark.cores.max': 64 }`. */
  conf?: Readonly<Record<string, string | number | boolean>>;
  /** Aborts the job, and leaves the old output whole. */
  signal?: AbortSignal;
}

/** What a job on a cluster wrote, and what its tasks met. */
export interface SparkReport extends WriteReport {
  malformed: number;
  dropped: number;
  tasks: number;
}

/**
 * Copies `source` to the directory of `sink` on a Spark cluster, and resolves once the files are committed. Both
 * streams get their reports and are used up, and `source` emits the events. All clean-up is over when it settles.
 */
export async function runOnSpark(
  source: SourceStream<unknown>,
  sink: SinkStream,
  options: SparkOptions,
): Promise<SparkReport> {
  const [{ runJob }, { SparkCluster }] = await Promise.all([import('./job.js'), import('./spark.js')]);
  return runJob(source, sink, options, (context) => SparkCluster.start(options, context));
}
