// The flags of the commands, and the options that they stand for.
import { type Command, InvalidArgumentError } from 'commander';
import type { GivenOptions } from '../options/table.js';

export interface Flags {
  from?: string;
  to?: string;
  readOption?: GivenOptions;
  writeOption?: GivenOptions;
  schema?: string;
  select?: string[];
  where?: string[];
  distinct?: boolean;
  limit?: number;
  transform?: string;
  table?: string;
  query?: string;
  toTable?: string;
  output?: string;
  mode?: string;
  partitionBy?: string[];
  bucketBy?: { count: number; columns: string[] };
  sortBy?: string[];
  repartition?: number;
  maxRecordsPerFile?: string;
  maxBytesPerFile?: string;
  threads?: string;
  memory?: string;
  quiet?: boolean;
  debug?: boolean;
  report?: string;
  rejects?: string;
  plugin?: string[];
  spark?: string;
  ddl?: boolean;
  truncate?: number;
}

/** The options that have a flag of their own. */
export const OPTION_FLAGS: Record<string, string> = {
  threads: '--threads',
  memoryLimit: '--memory',
  dbtable: '--table',
  query: '--query',
  maxRecordsPerFile: '--max-records-per-file',
  maxBytesPerFile: '--max-bytes-per-file',
};

function addPair(text: string, pairs: GivenOptions = []): GivenOptions {
  const split = text.indexOf('=');
  if (split < 1) throw new InvalidArgumentError('Write it as KEY=VALUE, such as header=true.');
  return [...pairs, [text.slice(0, split), text.slice(split + 1)]];
}

function addOne(text: string, texts: string[] = []): string[] {
  return [...texts, text];
}

/** A name in backticks may hold a comma. */
function addNames(text: string, names: string[] = []): string[] {
  const found = text.match(/(?:`[^`]*`|[^,])+/g)?.map((name) => name.trim()) ?? [];
  if (found.length === 0 || found.includes('')) throw new InvalidArgumentError('Name columns, with commas between.');
  return [...names, ...found];
}

function parseCount(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('It takes a whole number.');
  return Number(text);
}

function parseBuckets(text: string): Flags['bucketBy'] {
  const match = /^(\d+):(.+)$/s.exec(text);
  if (!match) throw new InvalidArgumentError('Write it as N:COLUMNS, such as 8:customer.');
  return { count: Number(match[1]), columns: addNames(match[2]) };
}

export function addInputFlags(command: Command): Command {
  return command
    .optionsGroup('Input:')
    .option('--from <format>', 'its format; otherwise the extension or the first bytes tell')
    .option('-r, --read-option <key=value>', 'any read option; "rowrace options FORMAT" lists them', addPair)
    .option('--schema <ddl>', 'its columns and types, such as "id BIGINT, total DECIMAL(12,2)"')
    .option('--table <name>', "the input's database table, or else the output's")
    .option('--query <sql>', 'a query to read, in place of a table')
    .optionsGroup('Rows:')
    .option('--where <sql>', 'keep the rows that match, such as "total > 100 AND country = \'NO\'"', addOne)
    .option('--select <a,b>', 'keep these columns', addNames)
    .option('--distinct', 'keep each row once')
    .option('--limit <n>', 'stop after this many rows', parseCount);
}

export function addOutputFlags(command: Command): Command {
  return command
    .option('--transform <file>', "run each row through a module's default export")
    .optionsGroup('Output:')
    .option('-o, --output <output>', 'name the output, so that every argument is an input')
    .option('--to <format>', 'its format; otherwise the extension tells, and stdout gets JSON Lines')
    .option('-w, --write-option <key=value>', 'any write option', addPair)
    .option('--to-table <name>', "the output's table")
    .option('--mode <mode>', 'if it exists: errorIfExists (the default), overwrite, append or ignore')
    .option('--partition-by <a,b>', 'a directory for each value of these columns', addNames)
    .option('--bucket-by <n:a,b>', "n files, by Spark's hash of these columns", parseBuckets)
    .option('--sort-by <a,b>', 'sort the rows of each file', addNames)
    .option('--repartition <n>', 'n files of even size', parseCount)
    .option('--max-records-per-file <n>', 'start a new file after this many rows')
    .option('--max-bytes-per-file <size>', 'start a new file near this size, such as 128MB');
}

export function addRunFlags(command: Command): Command {
  return command
    .optionsGroup('Running:')
    .option('--threads <n>', 'the default is the cores available, at most 8')
    .option('--memory <size>', 'how much data may be buffered, such as 64MB')
    .option('--rejects <file>', 'keep every malformed record: its text, or in a .jsonl file its place and reason too')
    .option('--report <file>', 'write the outcome as JSON')
    .option('--plugin <module>', 'load a connector', addOne)
    .option('-q, --quiet', 'print only errors and malformed records')
    .option('--debug', "print an error's stack");
}

/** The entries of `options` that are set. */
export function presentOptions(options: Record<string, unknown>): GivenOptions {
  return Object.entries(options).filter(([, value]) => value !== undefined);
}
