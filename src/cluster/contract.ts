// What the process that runs a job, the cluster and the tasks say to each other.
import { deserialize, serialize } from 'node:v8';
import type { ReadSpec } from '../api/origin.js';
import type { WriteSpec } from '../api/sink.js';
import type { PackedError } from '../backpressure/messages.js';
import type { Json, Warning } from '../formats/format.js';
import type { OptionValues } from '../options/table.js';
import type { Field } from '../schema/types.js';
import type { WrittenFile } from '../sinks/part-file.js';
import type { Inference } from '../sources/file-reader.js';
import type { Leaf } from '../sources/file-tree.js';
import type { Operator } from '../streams/operators.js';

/** In an attempt's directory: its `Outcome`, and its malformed records as JSON Lines. */
export const OUTCOME_FILE = 'outcome';
export const MALFORMED_FILE = 'malformed';

/** What planning has learnt of a set of files, so that no task lists or infers again. */
export interface FileFindings {
  format: string;
  options: OptionValues;
  stored: Field[];
  partitionFields: Field[];
  inference: Inference;
}

/** What all tasks share. It may hold passwords, so it travels through sockets and pipes alone. */
export interface JobOrder {
  id: string;
  /** What relative paths are relative to. */
  workingDirectory: string;
  plugins: string[];
  read: ReadSpec;
  /** Absent for a store, which each task opens for itself. */
  files?: FileFindings;
  operators: Operator[];
  /** A module's URL. */
  transform?: string;
  write: WriteSpec;
  /** The schema that fits the rows of all tasks, once they have turned out to differ. */
  united?: Field[];
}

export interface TaskOrder {
  number: number;
  splits: Json[];
  /** The files of its splits. */
  leaves: Leaf[];
}

/** One attempt at a task, as a task's process reads it from its standard input. */
export interface AttemptOrder {
  /** A packed `JobOrder` and `TaskOrder`. */
  job: string;
  task: string;
  /** A path that no other attempt has. Its parent exists for as long as the job wants attempts. */
  directory: string;
  cores: number;
}

export interface TaskResult {
  /** The schema that fits all its rows. */
  fields: Field[];
  rowsRead: number;
  rowsGiven: number;
  /** Each is staged under a name in the attempt's directory. Undefined when the schema widened after the first rows. */
  files: WrittenFile[] | undefined;
  malformed: number;
  warnings: Warning[];
}

export type Outcome = TaskResult | { failure: PackedError };

/** A path that every worker must see, and the words for it in a message. */
export interface SharedPath {
  path: string;
  role: string;
  isWritten?: boolean;
}

/** The names of the attempts that won, in the order of the tasks, or of the attempt whose failure ended the job. */
export type Round = { won: string[] } | { lost: string };

/** Schedules and retries tasks. Calls do not overlap. */
export interface Cluster {
  /** Fails unless the workers can run a task, and see `paths`. */
  check(paths: SharedPath[]): Promise<void>;
  /** Runs each packed task until an attempt succeeds. Attempts get their directories in `directory`. */
  run(job: string, tasks: string[], directory: string): Promise<Round>;
  /** It may be called again, and never throws. */
  stop(): Promise<void>;
}

/** As text that keeps what `structuredClone` keeps. */
export function pack(value: JobOrder | TaskOrder | Outcome): string {
  return serialize(value).toString('base64');
}

export function unpack<Value extends JobOrder | TaskOrder | Outcome>(text: string): Value {
  return deserialize(Buffer.from(text, 'base64'));
}
