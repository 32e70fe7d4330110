// The names in a dataset's directory, as Spark and Hive spell them.

export const SUCCESS_MARKER = '_SUCCESS';
/** Holds a directory for each write in progress. Its dot hides it from every reader of datasets. */
export const STAGING_DIRECTORY = '.rowrace-staging';
/** Starts the name of the file that records a table's schema and layout. */
export const TABLE_RECORD_PREFIX = '_rowrace_table_';

const NULL_PARTITION = '__HIVE_DEFAULT_PARTITION__';

/** Whether readers pass over a file or directory of this name. */
export function isHidden(name: string): boolean {
  return name.startsWith('.') || (name.startsWith('_') && !name.includes('=')) || name.endsWith('._COPYING_');
}

export function isGlob(path: string): boolean {
  return /[*?[{]/.test(path);
}

export function isPartitionName(name: string): boolean {
  return name.indexOf('=') > 0 && !isHidden(name);
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is escaped
const ESCAPED = /[\0-\x1f\x7f"#%'*/:=?\\{[\]^]/g;
const ESCAPED_ON_WINDOWS = /[ <>|]|\.$/g;

function percentCode(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
}

function escapeName(text: string): string {
  const escaped = text.replace(ESCAPED, percentCode);
  return process.platform === 'win32' ? escaped.replace(ESCAPED_ON_WINDOWS, percentCode) : escaped;
}

function unescapeName(text: string): string {
  return text.replace(/%([0-9a-f]{2})/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}

/**
 * The directory for one value of a partition column. Beyond Spark's escapes, it has those without which the rows
 * would be hidden or read as null. Spark decodes them like any other.
 */
export function partitionName(column: string, value: string | null): string {
  const text = value ? escapeName(value).replace(/^_(?=_HIVE_DEFAULT_PARTITION__$)/, percentCode) : NULL_PARTITION;
  return `${escapeName(column)}=${text}`.replace(/^\.|\.(?=_COPYING_$)/g, percentCode);
}

export interface PartitionKey {
  column: string;
  value: string | null;
}

export function parsePartitionName(name: string): PartitionKey {
  const split = name.indexOf('=');
  const text = name.slice(split + 1);
  return { column: unescapeName(name.slice(0, split)), value: text === NULL_PARTITION ? null : unescapeName(text) };
}

interface PartName {
  task: number;
  jobId: string;
  partitioned: boolean;
  bucket?: number;
  /** How many files of the same task, partition and bucket came before. */
  sequence: number;
  extension: string;
}

export function partFileName({ task, jobId, partitioned, bucket, sequence, extension }: PartName): string {
  const digits = (value: number, width: number): string => String(value).padStart(width, '0');
  const separator = bucket === undefined ? (partitioned ? '.' : '-') : `_${digits(bucket, 5)}.`;
  return `part-${digits(task, 5)}-${jobId}${separator}c${digits(sequence, 3)}${extension}`;
}

/** The bucket that a file's name gives, if any. */
export function bucketOfFile(name: string): number | undefined {
  const match = /^.*_(\d+)(?:\.|$)/.exec(name);
  return match ? Number(match[1]) : undefined;
}

/** Sorts as the name does, except that a task's file c1000 comes after its c999. */
export function sortKeyOf(name: string): string {
  return name.startsWith('part-') ? name.replace(/(?<=[-.]c)\d{4,}(?=\.|$)/, (n) => `~${n.padStart(10, '0')}`) : name;
}
