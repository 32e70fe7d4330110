import type { Column } from '../../columns/batch.js';
import { columnOf, valueReader } from '../../columns/scalar.js';
import { quote, RowraceError } from '../../errors.js';
import type { OptionValues } from '../../options/table.js';
import { formatType } from '../../schema/ddl.js';
import { childFields, type Field, field, isNested, STRING } from '../../schema/types.js';
import type { Writer, WriterContext } from '../format.js';
import { firstChildOf, NODE_BYTES, packTexts } from '../print/plan.js';
import { printRecords, type RecordPrinter, recordAssembler } from '../print/records.js';
import { scalarPlan } from '../print/scalars.js';
import { asStrings, stringsPlan } from '../print/strings.js';
import { escapeBinaries } from './binary.js';
import type { csvWriteOptions } from './write-options.js';

type Options = OptionValues<typeof csvWriteOptions>;

/** Every character that a number, a boolean, a UUID, a date or a timestamp can have. */
const SCALAR_CHARACTERS = /[A-Za-z\d+\-./:=]/;

export function createWriter(fields: Field[], options: Options, context: WriterContext): Writer {
  checkColumns(fields);
  checkDialect(options);
  // Quotes are the only way to hold a separator, even in the text that stands for null.
  const nullValue = options.nullValue && fieldText(options.nullValue, options);
  const printer = csvPrinter(fields, { ...options, nullValue });
  const names = fields.map(({ name }) => name);
  const hasHeader = options.header && !context.appending && fields.length > 0;
  return {
    extension: `.${options.extension}`,
    appendable: true,
    canContinueWith: (later) =>
      later.length === names.length && later.every(({ name, type }, i) => name === names[i] && !isNested(type)),
    encode(batches) {
      if (fields.length === 0) throw new RowraceError('BAD_SCHEMA', 'CSV cannot hold rows with no columns; write json');
      return { chunks: printRecords(printer, batches), summary: undefined };
    },
    assemble: () => recordAssembler(() => (hasHeader ? printRecord(names, options) : [])),
  };
}

function checkColumns(fields: Field[]): void {
  const nested = fields.find(({ type }) => isNested(type));
  if (!nested) return;
  const advice = 'write json, parquet, orc, arrow or xml, or leave it out with .select()';
  const reason = `CSV cannot hold the nested type ${quote(formatType(nested.type))}; ${advice}`;
  throw new RowraceError('UNSUPPORTED', reason, { column: nested.name });
}

function checkDialect({ sep, quote: mark, lineSep }: Options): void {
  const clash = (a: string, b: string): RowraceError =>
    new RowraceError('BAD_OPTION', `option ${a} and option ${b} overlap, so no reader could tell them apart`);
  if (mark && sep.includes(mark)) throw clash('sep', 'quote');
  if (mark && lineSep.includes(mark)) throw clash('lineSep', 'quote');
  if (sep.includes(lineSep) || lineSep.startsWith(sep)) throw clash('sep', 'lineSep');
}

/** One record of strings. */
function printRecord(texts: string[], options: Options): Uint8Array[] {
  const fields = texts.map((text) => field(text, STRING));
  const columns = texts.map((text) => columnOf(STRING, [text]));
  return printRecords(csvPrinter(fields, { ...options, nullValue: '' }), [{ fields, columns, rows: 1 }]);
}

/** `text` as a field, in quotes only if it holds a delimiter. */
function fieldText(text: string, options: Options): string {
  const { sep, lineSep, quote: mark } = options;
  if (![sep, lineSep, '\r', '\n'].some((delimiter) => text.includes(delimiter))) return text;
  const plain = { escapeFormulas: false, ignoreLeadingWhiteSpace: false, ignoreTrailingWhiteSpace: false };
  const record = Buffer.concat(printRecord([text], { ...options, ...plain, quoteAll: mark !== '' }));
  return record.toString().slice(0, -lineSep.length);
}

/** Whether a value that is not a string can need quotes. */
function quotesScalars({ sep, lineSep, quote: mark, comment, quoteAll, ...options }: Options): boolean {
  const delimiters = [sep[0], lineSep[0], mark, comment, '\r', '\n'].filter((text) => text !== '');
  const words = [options.nanValue, options.positiveInf, options.negativeInf];
  return (
    quoteAll || delimiters.some((text) => SCALAR_CHARACTERS.test(text) || words.some((word) => word.includes(text)))
  );
}

function csvPrinter(fields: Field[], options: Options): RecordPrinter {
  const { sep, lineSep, quote: mark, comment, nullValue, emptyValue = mark + mark } = options;
  const escaper = options.escape || mark;
  const escapeEscaper = options.charToEscapeQuoteEscaping ?? escaper;
  // These are the fields of `Dialect` in kernels/print/csv.ts.
  const texts = [sep, lineSep, mark, escaper, escapeEscaper, comment, nullValue, emptyValue].map((text) =>
    packTexts(text),
  );
  const { quoteAll, escapeQuotes, escapeFormulas, ignoreLeadingWhiteSpace, ignoreTrailingWhiteSpace } = options;
  const flags = [quoteAll, escapeQuotes, escapeFormulas, ignoreLeadingWhiteSpace, ignoreTrailingWhiteSpace].map(Number);

  const allStrings = quotesScalars(options);
  const children = fields.map(({ type }) => {
    if (type.kind === 'binary' || type.kind === 'fixedBinary') return { ...stringsPlan(escapeBinaries), detail: 1 };
    const plan = scalarPlan(type, options);
    return allStrings ? asStrings(plan) : plan;
  });
  return {
    fields,
    plan: { kind: 'struct', width: 0, children },
    extraBytes: fields.length * Buffer.byteLength(sep + nullValue + emptyValue) + Buffer.byteLength(lineSep),
    print(kernel, out, node, records) {
      const dialect = kernel.put(Int32Array.of(...texts.map((text) => kernel.put(text)), ...flags));
      const first = firstChildOf(kernel, node);
      const end = kernel.exports.printCsv(out, first, records.length, dialect);
      const failed = kernel.exports.failedNode();
      if (failed !== 0) throw unquotable(records, (failed - first) / NODE_BYTES, kernel.exports.failedRow());
      return end;
    },
  };
}

function unquotable(records: Column, position: number, row: number): RowraceError {
  const value = quote(valueReader(records.children[position])(row) as string);
  const reason = `${value} holds a separator or a line break and quoting is off; set option quote or another option sep`;
  return new RowraceError('BAD_VALUE', reason, { column: childFields(records.type)[position].name });
}
