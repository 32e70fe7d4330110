// Fills in the options that describe the shape of a file, from its start.
import { bufferOf } from '../../../columns/buffers.js';
import { printable, quote } from '../../../errors.js';
import type { Field } from '../../../schema/types.js';
import type { Block, Warning } from '../../format.js';
import { dialectOf } from '../dialect.js';
import { endsLinesInCr, skipLines } from '../lines.js';
import type { CsvReadOptions } from '../read-options.js';
import type { SampleRecord, Splitter } from '../splitter.js';
import { after, escapesWithBackslash, START_BYTES } from '../start.js';
import { isFilled } from './cells.js';
import { continuesHeader, countTitleRows, guessHeader } from './header.js';
import { chooseSeparator, type Sampler, SEPARATORS, type Trial, trySeparator } from './separator.js';

const SAMPLE_ROWS = 200;
/** Where lines are long, the sample grows until it has this many, or this size. */
const FEWEST_LINES = 4;
const MOST_SAMPLE_BYTES = 4 << 20;
const FENCE = '```';
/** How far down a code fence may start. */
const FENCE_LINES = 10;

interface Shape {
  chosen: Partial<CsvReadOptions>;
  warnings: Warning[];
}

/** Gives undefined when more lines are worth waiting for. */
function sampleOf(head: Block, options: CsvReadOptions): Block | undefined {
  const dialect = dialectOf(options);
  const lines = skipLines(head, options.skipLines + FEWEST_LINES, dialect);
  const size = head.bytes.length;
  // A shorter head is that of a pipe that has paused.
  if (!lines && size >= START_BYTES && size < MOST_SAMPLE_BYTES) return undefined;
  const wanted = Math.max(START_BYTES, lines?.consumed ?? size);
  return { bytes: head.bytes.subarray(0, wanted), final: head.final && wanted >= size };
}

class ShapeDetector implements Shape {
  readonly chosen: Partial<CsvReadOptions> = {};
  readonly warnings: Warning[] = [];
  readonly #splitter: Splitter;
  readonly #given: CsvReadOptions;
  readonly #start: Block;

  constructor(splitter: Splitter, start: Block, options: CsvReadOptions) {
    this.#splitter = splitter;
    this.#start = start;
    this.#given = options;
  }

  get #options(): CsvReadOptions {
    return { ...this.#given, ...this.chosen };
  }

  #isOpen(name: keyof CsvReadOptions): boolean {
    return !this.#given.given.includes(name) && !(name in this.chosen);
  }

  #choose<Name extends keyof CsvReadOptions>(name: Name, value: CsvReadOptions[Name]): void {
    if (this.#isOpen(name)) this.chosen[name] = value;
  }

  /** Excel's `sep=` line, and a Markdown code fence. */
  readMarkers(): void {
    if (!this.#isOpen('skipLines') || this.#given.lineSep !== undefined) return;
    const lines = bufferOf(this.#start.bytes.subarray(0, 4096))
      .toString()
      .split(/\r\n?|\n/, FENCE_LINES);
    const sep = /^"?sep=([^"])"?\1*\s*$/i.exec(lines[0])?.[1];
    const fence = lines.findIndex((line) => /^```[\w ]*$/.test(line));
    if (sep !== undefined && sep !== this.#given.quote) {
      this.#choose('sep', sep);
      this.#choose('skipLines', 1);
    } else if (fence >= 0 && !lines.slice(0, fence).some((line) => line.includes('"'))) {
      this.#choose('skipLines', fence + 1);
      this.#choose('comment', FENCE);
      this.warnings.push({
        line: fence + 1,
        message: 'the code fence around the table is skipped, with any text above it',
      });
    }
  }

  #body(): Block {
    const skipped = skipLines(this.#start, this.#options.skipLines, dialectOf(this.#given));
    return after(this.#start, skipped?.consumed ?? this.#start.bytes.length);
  }

  readonly #sample: Sampler = (sep, trims) => {
    const options = this.#options;
    const body = this.#body();
    const dialect = { ...dialectOf(this.#given), sep, comment: options.comment, loneCr: endsLinesInCr(body.bytes) };
    // A wrong separator must not trip a limit or an error that the right one would not.
    Object.assign(dialect, { maxCharsPerColumn: -1, maxColumns: body.bytes.length + 1 });
    dialect.ignoreLeadingWhiteSpace ||= trims;
    dialect.ignoreTrailingWhiteSpace ||= trims;
    if (options.escape === undefined && escapesWithBackslash(this.#splitter, body, dialect)) dialect.escape = '\\';
    return this.#splitter.sample(body, dialect, SAMPLE_ROWS).records;
  };

  findSeparator(): Trial {
    const { sep, quote: quoteMark, lineSep } = this.#options;
    const isTaken = SEPARATORS.some((mark) => mark === quoteMark || lineSep?.includes(mark));
    if (!this.#isOpen('sep') || isTaken) return trySeparator(this.#sample, sep);
    const { best, rival } = chooseSeparator(this.#sample, bufferOf(this.#start.bytes));
    if (rival !== undefined) {
      const message = `fields are taken to be separated by ${quote(best.sep)}; if it is ${quote(rival)}, set option sep=${printable(rival)}`;
      this.warnings.push({ message });
    }
    if (best.records.length > 0) return best;
    // With no whole line yet, the commonest candidate decides whether the first one breaks a limit.
    const text = bufferOf(this.#start.bytes.subarray(0, START_BYTES)).toString('latin1');
    return { ...best, sep: SEPARATORS.toSorted((a, b) => text.split(b).length - text.split(a).length)[0] };
  }

  /** Gives the records of the table itself. */
  skipTitles({ records, width }: Trial): SampleRecord[] {
    if (this.#given.given.includes('skipLines') || width === 1) return records;
    const rows = records.map(({ cells }) => cells);
    const firstWidth = rows.find(({ length }) => length > 1)?.length ?? width;
    const count = countTitleRows(rows, width) || countTitleRows(rows, firstWidth);
    if (count === 0) return records;
    const before = this.#options.skipLines;
    this.chosen.skipLines = before + records[count].line - 1;
    const title = quote(rows[0].filter(isFilled).join(' '), 40);
    const what = count === 1 ? `${title} is` : `${count} lines, from ${title} on, are`;
    const message = `${what} above the table and skipped; option skipLines=${before} reads from there`;
    this.warnings.push({ line: before + records[0].line, message });
    return records.slice(count);
  }

  readTable(trial: Trial, schema: Field[] | undefined): void {
    const before = this.#options.skipLines;
    const records = this.skipTitles(trial);
    const rows = records.map(({ cells }) => cells);
    // Under one name, values that hold a separator other than the comma are still one column.
    this.#choose('sep', rows[0]?.length === 1 && trial.width > 1 ? ',' : trial.sep);
    if (rows.length === 0) {
      this.#choose('header', schema === undefined);
      return;
    }
    if (trial.isPadded && rows[0].length > 1) {
      this.#choose('ignoreLeadingWhiteSpace', true);
      this.#choose('ignoreTrailingWhiteSpace', true);
    }
    if (rows[0].length > 1) this.#choose('ignoreEmptyRows', true);
    this.#findHeader(records, before, schema);
    if (this.#hasTrailingSeparator(records, schema)) this.#choose('ignoreTrailingSep', true);
  }

  #findHeader(records: SampleRecord[], linesBefore: number, schema: Field[] | undefined): void {
    const rows = records.map(({ cells }) => cells);
    const warn = (row: number, doubt: string): void => {
      const text = quote(rows[row].join(this.#options.sep), 40);
      this.warnings.push({ line: linesBefore + records[row].line, message: `${text} ${doubt}` });
    };
    if (this.#isOpen('header')) {
      const { header, isSure } = guessHeader(rows, schema);
      this.#choose('header', header);
      const [taken, other] = header ? ['the header', 'data'] : ['data', 'the header'];
      if (!isSure) warn(0, `is taken to be ${taken}; if it is ${other}, set option header=${!header}`);
    }
    if (this.#options.header && this.#isOpen('headerRows') && continuesHeader(rows)) {
      warn(1, 'looks like units or a second header row, but is read as data; option headerRows=2 skips it');
    }
  }

  #hasTrailingSeparator(records: SampleRecord[], schema: Field[] | undefined): boolean {
    const [first, ...rest] = records.map(({ cells }) => cells);
    const endsEmpty = (cells: (string | null)[]): boolean => cells.length > 1 && !isFilled(cells.at(-1));
    const width = first.length - Number(endsEmpty(first));
    const longer = [first, ...rest].filter((cells) => cells.length === width + 1);
    if (longer.length === 0 || !longer.every(endsEmpty) || schema?.length === width + 1) return false;
    // With no header to say so, the last column may only be empty so far.
    const isWhole = this.#start.final && records.length < SAMPLE_ROWS;
    return (
      this.#options.header || schema !== undefined || (isWhole && rest.length > 0 && longer.length === records.length)
    );
  }
}

/** Gives undefined when it needs a longer `head`. */
export function detectShape(
  splitter: Splitter,
  head: Block,
  schema: Field[] | undefined,
  options: CsvReadOptions,
): Shape | undefined {
  const start = sampleOf(head, options);
  if (!start) return undefined;
  const detector = new ShapeDetector(splitter, start, options);
  detector.readMarkers();
  detector.readTable(detector.findSeparator(), schema);
  return detector;
}
