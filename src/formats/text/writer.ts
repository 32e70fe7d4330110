import type { OptionValues } from '../../options/table.js';
import { type Field, STRING } from '../../schema/types.js';
import type { Writer } from '../format.js';
import { firstChildOf, packTexts } from '../print/plan.js';
import { printRecords, type RecordPrinter, recordAssembler } from '../print/records.js';
import { scalarPlan } from '../print/scalars.js';
import type { textWriteOptions } from './format.js';
import { checkOneString } from './schema.js';

const ADVICE = 'pick one with .select(), make one with mapRows, or write csv or json';

/** Each value is written as it is, and a null as an empty line. */
export function createWriter(fields: Field[], options: OptionValues<typeof textWriteOptions>): Writer {
  // No objects give no columns, and objects that hold only nulls give VOID.
  const holdsLines = (columns: Field[]): boolean =>
    columns.length === 1 && ['string', 'null'].includes(columns[0].type.kind);
  if (fields.length > 0 && !holdsLines(fields)) checkOneString(fields, ADVICE);
  const ending = packTexts(options.lineSep);
  const printer: RecordPrinter = {
    fields,
    plan: { kind: 'struct', width: 0, children: [scalarPlan(STRING, {})] },
    extraBytes: ending.length,
    print: (kernel, out, node, { length }) =>
      kernel.exports.printLines(out, firstChildOf(kernel, node), length, kernel.put(ending)),
  };
  return {
    appendable: true,
    canContinueWith: holdsLines,
    encode(batches) {
      if (fields.length === 0) checkOneString(fields, ADVICE);
      return { chunks: printRecords(printer, batches), summary: undefined };
    },
    assemble: () => recordAssembler(),
  };
}
