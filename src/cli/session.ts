import { EventEmitter } from 'node:events';
import { writeFileSync } from 'node:fs';
import { isatty } from 'node:tty';
import { inspect } from 'node:util';
import { type Direction, optionTables } from '../api/options.js';
import { findConnector } from '../api/registry.js';
import type { Malformed } from '../columns/batch.js';
import { fileError, quote, RowraceError } from '../errors.js';
import type { Warning } from '../formats/format.js';
import { type GivenOptions, optionName } from '../options/table.js';
import type { Progress, WriteReport } from '../streams/contract.js';
import type { ReadReport } from '../streams/reporter.js';
import { EXIT, exitCodeOf } from './exit.js';
import type { Flags } from './flags.js';
import { hidePasswords, inFlags } from './messages.js';
import { formatBytes, formatCount, formatRate, formatSeconds } from './progress.js';
import { Rejects } from './rejects.js';
import { Terminal } from './terminal.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** How long clean-up may take after a signal. What it leaves is cleared by the next run. */
const CLEAN_UP_MS = 10_000;
const DEFAULT_MALFORMED_SHOWN = 10;
const MAX_WARNINGS_SHOWN = 100;

function placeOf({ path, line, column }: Pick<Warning, 'path' | 'line' | 'column'>): string {
  const parts = [path, line !== undefined && `line ${line}`, column !== undefined && `column ${quote(column)}`];
  const place = parts.filter(Boolean).join(', ');
  return place && `${place}: `;
}

/** One run of a command: what it prints on stderr, its side files, its signals and its exit status. */
export class Session {
  readonly signal: AbortSignal;
  /** The formats in use, and the side that is being worked on or that failed. Together they choose `-r` or `-w`. */
  readonly formats: Partial<Record<Direction, string>> = {};
  side: Direction = 'read';
  read: ReadReport = { rows: 0, malformed: 0, dropped: 0 };
  written: WriteReport | undefined;
  readonly #flags: Flags;
  readonly #controller = new AbortController();
  readonly #terminal = new Terminal(isatty(2));
  readonly #warnings: Warning[] = [];
  #rejects: Rejects | undefined;
  #malformedShown = DEFAULT_MALFORMED_SHOWN;
  #malformedSeen = 0;
  #hasParseMode = false;
  #signalled: NodeJS.Signals | undefined;
  #stdout: NodeJS.WriteStream | undefined;
  #isStdoutClosed = false;

  constructor(flags: Flags) {
    this.#flags = flags;
    this.signal = this.#controller.signal;
  }

  /** Stdout, watched so that a reader that has seen enough ends the run quietly. */
  get stdout(): NodeJS.WriteStream {
    this.#stdout ??= process.stdout.on('error', (error: NodeJS.ErrnoException) => {
      this.#isStdoutClosed ||= error.code === 'EPIPE' || error.code === 'ECONNRESET';
      this.#controller.abort(fileError(error, 'stdout'));
    });
    return this.#stdout;
  }

  async print(text: string): Promise<void> {
    this.#terminal.clearProgress();
    await new Promise((resolve) => this.stdout.write(text, resolve));
    this.signal.throwIfAborted();
  }

  /** Listens to a read. `options` are those that it was given. */
  watch(options: GivenOptions, showsProgress: boolean, reader: EventEmitter = new EventEmitter()): EventEmitter {
    const given = (name: string): unknown => options.findLast(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
    this.#hasParseMode = given('mode') !== undefined;
    this.#malformedShown = Number(given('maxMalformedLogPerPartition') ?? DEFAULT_MALFORMED_SHOWN);
    if (this.#flags.rejects !== undefined) this.#rejects = new Rejects(this.#flags.rejects);
    reader.on('malformed', (record: Malformed) => this.#noteMalformed(record));
    reader.on('warning', (warning: Warning) => this.warn(warning));
    if (showsProgress && this.#terminal.isInteractive && !this.#flags.quiet) {
      reader.on('progress', (progress: Progress) => this.#terminal.showProgress(progress));
    }
    return reader;
  }

  warn(warning: Warning): void {
    if (this.#warnings.length >= MAX_WARNINGS_SHOWN) return;
    this.#warnings.push(warning);
    if (this.#flags.quiet) return;
    this.#terminal.say(placeOf(warning) + this.#inFlags(warning.message), 'warning');
    if (this.#warnings.length === MAX_WARNINGS_SHOWN) this.#terminal.say('further warnings are left out', 'warning');
  }

  /** Something that the user needs in any case, such as the SQL that adopts a table. */
  note(text: string): void {
    if (!this.#flags.quiet) for (const line of text.split('\n')) this.#terminal.say(line);
  }

  /** `command` must not settle before its clean-up is over. */
  async run(command: () => Promise<void>): Promise<void> {
    const interrupt = (signal: NodeJS.Signals): void => this.#interrupt(signal);
    for (const signal of SIGNALS) process.once(signal, interrupt);
    let failure: { error: unknown } | undefined;
    try {
      for (const module of this.#flags.plugin ?? []) await (await import('./modules.js')).loadPlugin(module);
      await command();
    } catch (error) {
      if (!this.#isStdoutClosed) failure = { error: this.signal.aborted ? this.signal.reason : error };
    }
    try {
      this.#rejects?.close();
      this.#summarize(failure === undefined);
      this.#writeReport(failure);
    } catch (error) {
      failure ??= { error };
    }
    for (const signal of SIGNALS) process.off(signal, interrupt);
    if (this.#signalled) process.kill(process.pid, this.#signalled);
    else if (failure) this.#printError(failure.error);
    process.exitCode = this.#exitCode(failure);
  }

  #interrupt(signal: NodeJS.Signals): void {
    this.#signalled = signal;
    this.#controller.abort(new Error(`stopped by ${signal}`));
    setTimeout(() => process.kill(process.pid, signal), CLEAN_UP_MS);
  }

  #exitCode(failure: { error: unknown } | undefined): number {
    if (failure) return exitCodeOf(failure.error);
    return this.#malformedSeen > 0 && !this.#hasParseMode && !this.#rejects ? EXIT.malformed : EXIT.done;
  }

  #inFlags(message: string): string {
    const has = (direction: Direction, option: string): boolean => {
      const format = this.formats[direction];
      const tables = format === undefined ? [] : Object.values(optionTables(findConnector(format), direction));
      return tables.some((table) => optionName(table, option) !== undefined);
    };
    const sides: Direction[] = this.side === 'read' ? ['read', 'write'] : ['write', 'read'];
    return inFlags(message, (option) => {
      const side = sides.find((direction) => has(direction, option));
      return side && `-${side[0]}`;
    });
  }

  #noteMalformed(record: Malformed): void {
    this.#rejects?.add(record);
    if (++this.#malformedSeen > this.#malformedShown) return;
    this.#terminal.say(
      `${placeOf(record)}${this.#inFlags(record.reason)}; the record is ${quote(record.raw)}`,
      'warning',
    );
  }

  #summarize(isDone: boolean): void {
    this.#terminal.clearProgress();
    if (this.#malformedSeen > 0 && isDone) {
      const fate = this.read.dropped > 0 ? `${this.read.dropped} dropped` : 'kept, with nulls for what did not fit';
      const advice = this.#hasParseMode ? '' : '; choose with -r mode=permissive, dropMalformed or failFast';
      const more = this.#rejects ? `; they are in ${this.#flags.rejects}` : `${advice}; --rejects FILE keeps them all`;
      this.#terminal.say(`${formatCount(this.#malformedSeen, 'malformed record')} (${fate})${more}`, 'warning');
    }
    if (!this.written || !isDone || !this.#terminal.isInteractive || this.#flags.quiet) return;
    const { rows, bytes, files } = this.written;
    const seconds = process.uptime();
    const size = [bytes > 0 && formatBytes(bytes), files.length > 1 && formatCount(files.length, 'file')].filter(
      Boolean,
    );
    const what = [formatCount(rows, 'row'), ...size].join(', ');
    this.#terminal.say(`Wrote ${what} in ${formatSeconds(seconds)} (${formatRate(rows, seconds)})`);
  }

  #describe(error: unknown): string {
    if (!(error instanceof RowraceError)) return error instanceof Error ? error.message : String(error);
    return error.message.slice(0, error.message.length - error.reason.length) + this.#inFlags(error.reason);
  }

  #printError(error: unknown): void {
    this.#terminal.say(this.#describe(error), 'error');
    if (this.#flags.debug) for (const line of inspect(error, { depth: 1 }).split('\n')) this.#terminal.say(line);
  }

  #writeReport(failure: { error: unknown } | undefined): void {
    const { report: path } = this.#flags;
    if (path === undefined) return;
    const { code, path: file, line, column } = failure?.error instanceof RowraceError ? failure.error : ({} as never);
    const report = {
      ok: !failure,
      exitCode: this.#exitCode(failure),
      ...this.read,
      ...this.written,
      seconds: Number(process.uptime().toFixed(3)),
      warnings: this.#warnings.map((warning) => ({ ...warning, message: this.#inFlags(warning.message) })),
      error: failure && { code, message: this.#describe(failure.error), path: file, line, column },
    };
    const hidden = (_: string, value: unknown): unknown => (typeof value === 'string' ? hidePasswords(value) : value);
    try {
      writeFileSync(path, `${JSON.stringify(report, hidden, 2)}\n`);
    } catch (error) {
      throw fileError(error, path);
    }
  }
}
