// csv-parse as a tokenizer, for the dialects that the kernel does not take: those whose quote or escape is not ASCII.
// csv-parse finds where each field ends; this file gives the fields the meaning that kernels/csv does.
// Texts here are "binary": a character for each byte, so that positions are addresses and invalid UTF-8 survives.
import { CsvError, parse } from 'csv-parse/sync';
import { RowraceError } from '../../errors.js';
import { NULL_LENGTH, SPAN_BYTES } from '../parse/spans.js';
import { type Dialect, escapeOfEscape } from './dialect.js';
import { type CsvKernel, RECORD_INTS, Status, type TableState, type Tokenizer } from './table.js';

const BLANKS = '[\\x00-\\x20]*';
const LEADING_BLANKS = new RegExp(`^${BLANKS}`);
const ONLY_BLANKS = new RegExp(`^${BLANKS}$`);
/** Thrown through csv-parse, to stop it. */
const STOP = Symbol('stop');

function binary(text: string): string {
  return Buffer.from(text).toString('latin1');
}

function pattern(text: string): string {
  return Buffer.from(text).toString('hex').replace(/../g, '\\x$&');
}

function trimEnd(text: string): string {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) <= 0x20) end--;
  return text.slice(0, end);
}

class LibraryTokenizer {
  readonly #kernel: CsvKernel;
  readonly #state: TableState;
  readonly #dialect: Dialect;
  readonly #origin: number;
  readonly #text: string;
  readonly #quote: string;
  readonly #breaks: RegExp;
  /** An escape, which captures what it stands for, or else a quote. */
  readonly #quoting: RegExp;
  /** As in kernels/csv/record.ts. */
  #doomedUntil: number;

  constructor(kernel: CsvKernel, state: TableState, dialect: Dialect) {
    this.#kernel = kernel;
    this.#state = state;
    this.#dialect = dialect;
    this.#origin = state.start;
    this.#text = Buffer.from(kernel.bytes.buffer, state.start, state.end - state.start).toString('latin1');
    this.#quote = binary(dialect.quote);
    this.#breaks = new RegExp(dialect.lineSep === undefined ? '\\r\\n?|\\n' : pattern(dialect.lineSep), 'g');
    const [quote, mark] = [pattern(dialect.quote), pattern(dialect.escape)];
    this.#quoting = new RegExp(`${mark || '(?!)'}(${quote}|${mark})|${quote}`, 'g');
    this.#doomedUntil = dialect.multiLine ? 0 : Number.POSITIVE_INFINITY;
  }

  get #at(): number {
    return this.#state.start - this.#origin;
  }

  get #firstBreak(): number {
    this.#breaks.lastIndex = this.#at;
    return this.#breaks.exec(this.#text)?.index ?? this.#text.length;
  }

  run(): void {
    while (this.#skipLines() && (this.#firstBreak < this.#doomedUntil ? this.#readLine() : this.#readRecords()));
  }

  /** Where the line that holds `from` stops and where the next starts. Undefined when it may go on. */
  #lineEnd(from: number): [stop: number, next: number] | undefined {
    this.#breaks.lastIndex = from;
    const match = this.#breaks.exec(this.#text);
    const { length } = this.#text;
    const [stop, next] = match ? [match.index, this.#breaks.lastIndex] : [length, length];
    const { lineSep, loneCr } = this.#dialect;
    const mayGoOn = !match || (next === length && match[0] === '\r' && lineSep === undefined && !loneCr);
    return mayGoOn && !this.#state.isFinal ? undefined : [stop, next];
  }

  #consume(next: number): void {
    this.#state.lines += this.#text.slice(this.#at, next).match(this.#breaks)?.length ?? 0;
    this.#state.start = this.#origin + next;
  }

  /** Skips comments and blank lines, and gives whether a record is to be read next. */
  #skipLines(): boolean {
    const { comment, sep } = this.#dialect;
    const state = this.#state;
    while (state.start < state.end && state.rows < state.capacity && state.refusal === 0) {
      const end = this.#lineEnd(this.#at);
      const line = this.#text.slice(this.#at, end?.[0]);
      const isBlank = state.width !== 1 && ONLY_BLANKS.test(line) && !line.includes(sep);
      if (!isBlank && !(comment !== '' && line.startsWith(binary(comment)))) return true;
      if (!end) return false;
      this.#consume(end[1]);
    }
    return false;
  }

  /** Gives `onRecord` the end of each field of each record before `stop`. With a quote left open, gives those so far. */
  #parse(stop: number, onRecord: (ends: number[]) => void): number[] | undefined {
    const { sep, quote, escape: escapeMark, lineSep, ignoreLeadingWhiteSpace } = this.#dialect;
    const from = this.#at;
    let ends: number[] = [];
    try {
      parse(Buffer.from(this.#kernel.bytes.buffer, this.#state.start, stop - from), {
        delimiter: sep,
        quote: quote || false,
        escape: escapeMark || false,
        record_delimiter: lineSep ?? ['\r\n', '\n', '\r'],
        ltrim: ignoreLeadingWhiteSpace,
        relax_quotes: true,
        relax_column_count: true,
        cast: (_, { bytes }) => ends.push(from + bytes),
        on_record: () => {
          onRecord(ends);
          ends = [];
          return null;
        },
      });
    } catch (error) {
      if (error instanceof CsvError) return ends;
      if (error !== STOP) throw error;
    }
    return undefined;
  }

  /** Reads a run of records. Gives false when no more can be read. */
  #readRecords(): boolean {
    const { length } = this.#text;
    let goesOn: boolean | undefined;
    const open = this.#parse(length, (ends) => {
      const isAdded = this.#addRecord(ends);
      // csv-parse starts afresh after whatever it would not have read the same way.
      const next = this.#lineEnd(ends.at(-1) as number)?.[1];
      if (isAdded && this.#skipLines() && this.#at === next) return;
      goesOn = isAdded;
      throw STOP;
    });
    // It does not report a last line of white space.
    return open ? this.#addRecord([...open, length]) : (goesOn ?? this.#readLine());
  }

  #readLine(status: number = Status.sound): boolean {
    const stop = this.#firstBreak;
    let ends = [stop];
    const open = this.#parse(stop, (found) => {
      ends = found;
    });
    return this.#addRecord(open ? [...open, stop] : ends, status);
  }

  #readField(raw: string): { value: string | null; fault: number } {
    const { ignoreLeadingWhiteSpace, ignoreTrailingWhiteSpace, unescapedQuoteHandling } = this.#dialect;
    const text = ignoreLeadingWhiteSpace ? raw.replace(LEADING_BLANKS, '') : raw;
    const asItStands = (ignoreTrailingWhiteSpace ? trimEnd(text) : text) || null;
    if (this.#quote === '' || !text.startsWith(this.#quote)) {
      if (this.#quote !== '' && text.includes(this.#quote)) this.#state.hasBareQuote = 1;
      return { value: asItStands, fault: Status.sound };
    }
    const inner = text.slice(this.#quote.length);
    const closing = [...inner.matchAll(this.#quoting)].find((match) => match[1] === undefined);
    const value = inner.slice(0, closing?.index).replace(this.#quoting, '$1');
    if (!closing) return { value, fault: Status.unclosedQuote };
    if (ONLY_BLANKS.test(inner.slice(closing.index + this.#quote.length))) return { value, fault: Status.sound };
    if (unescapedQuoteHandling === 'SKIP_VALUE') return { value: null, fault: Status.sound };
    return {
      value: asItStands,
      fault: unescapedQuoteHandling === 'STOP_AT_DELIMITER' ? Status.sound : Status.strayQuote,
    };
  }

  #isTooLong(value: string | null): boolean {
    const limit = this.#dialect.maxCharsPerColumn;
    return limit >= 0 && value !== null && value.length > limit && value.replace(/[\x80-\xbf]/g, '').length > limit;
  }

  /** Gives false when it cannot. `status` is the fault that an earlier attempt at this record met. */
  #addRecord(ends: number[], status: number = Status.sound): boolean {
    const state = this.#state;
    const { sep, multiLine, maxColumns } = this.#dialect;
    const firstBreak = this.#firstBreak;
    const end = this.#lineEnd(ends.at(-1) as number);
    const values: (string | null)[] = [];
    for (const [index, stop] of ends.entries()) {
      const start = index === 0 ? this.#at : ends[index - 1] + Buffer.byteLength(sep);
      const { value, fault } = this.#readField(this.#text.slice(start, stop));
      const isOpen = fault === Status.unclosedQuote;
      const isTooLong = this.#isTooLong(value);
      const isEndless = isTooLong && this.#text.slice(start, stop).search(this.#breaks) >= 0;
      if (isTooLong && !isEndless && !(isOpen && end && multiLine)) state.refusal = Status.tooManyChars;
      else if (index >= maxColumns) state.refusal = Status.tooManyColumns;
      if (state.refusal !== 0 || (!end && !isEndless && stop === ends.at(-1))) return false;
      if (status !== Status.sound && stop > firstBreak) return this.#readLine(status);
      if (isEndless || (fault !== Status.sound && stop > firstBreak)) {
        this.#doomedUntil = stop;
        return this.#readLine(isEndless ? Status.endlessQuote : Status.unclosedQuote);
      }
      status ||= fault;
      values.push(isOpen && multiLine ? null : value);
    }
    const [stop, next] = end as [number, number];
    if (this.#dialect.ignoreEmptyRows && status === Status.sound && values.every((value) => value === null))
      state.skipped++;
    else this.#store(values, stop, status);
    this.#consume(next);
    return true;
  }

  #store(values: (string | null)[], stop: number, fault: number): void {
    const state = this.#state;
    const { bytes, int32s } = this.#kernel;
    const memory = Buffer.from(bytes.buffer);
    if (this.#dialect.ignoreTrailingSep && values.length === state.width + 1 && !values.at(-1)) values.pop();
    for (let column = 0; column < state.width; column++) {
      const value = values[column] ?? null;
      const slot = (state.cells + (column * state.capacity + state.rows) * SPAN_BYTES) >>> 2;
      int32s[slot] = state.scratch;
      int32s[slot + 1] = value?.length ?? NULL_LENGTH;
      state.scratch += memory.write(value ?? '', state.scratch, 'latin1');
      if (value === '') state.hasEmpty = 1;
    }
    const status = fault || (values.length === state.width ? Status.sound : values.length);
    const record = [state.start, this.#origin + stop, state.lines + 1, status];
    int32s.set(record, (state.records >>> 2) + state.rows++ * RECORD_INTS);
    state.faults += Number(status !== Status.sound);
    state.widest = Math.max(state.widest, values.length);
  }
}

/** Refuses what neither csv-parse nor the kernel does. */
export function checkLibraryDialect(dialect: Dialect): void {
  const handling = dialect.unescapedQuoteHandling;
  const isUnsupported = handling === 'STOP_AT_CLOSING_QUOTE' || handling === 'BACK_TO_DELIMITER';
  if (!isUnsupported && escapeOfEscape(dialect) === dialect.escape) return;
  const option = isUnsupported ? `unescapedQuoteHandling=${handling}` : 'charToEscapeQuoteEscaping';
  throw new RowraceError(
    'UNSUPPORTED',
    `option ${option} works only where quotes and escapes are ASCII; leave it unset`,
  );
}

export const tokenizeWithLibrary: Tokenizer = (kernel, state, dialect) => {
  new LibraryTokenizer(kernel, state, dialect).run();
};
