import { RowraceError } from '../../errors.js';
import type { OptionValues } from '../../options/table.js';
import { childFields, type DataType, type Field, structOf } from '../../schema/types.js';
import type { FileAssembler, Writer } from '../format.js';
import { jsonPlan } from '../print/json.js';
import { packTexts } from '../print/plan.js';
import { printRecords, type RecordPrinter, recordAssembler } from '../print/records.js';
import type { jsonWriteOptions } from './write-options.js';

const OPEN_BRACKET = 0x5b;

export function createWriter(fields: Field[], options: OptionValues<typeof jsonWriteOptions>): Writer {
  const { multiLine, pretty, lineSep, ignoreNullFields, writeNonAsciiCharacterAsCodePoint } = options;
  refuseRepeatedKeys(structOf(fields));
  // Inside a document only white space can end a line.
  const lineBreak = /^[\r\n]+$/.test(lineSep) ? lineSep : '\n';
  const margin = pretty && multiLine ? `${lineBreak}  ` : lineBreak;
  const ending = packTexts(multiLine ? '' : lineSep);
  const printer: RecordPrinter = {
    fields,
    plan: {
      ...jsonPlan(structOf(fields), options, pretty ? margin : ''),
      lead: packTexts(multiLine ? `,${margin}` : ''),
    },
    extraBytes: ending.length,
    print(kernel, out, node, records) {
      kernel.exports.setJsonStyle(ignoreNullFields, writeNonAsciiCharacterAsCodePoint);
      return kernel.exports.printJson(out, node, records.length, kernel.put(ending));
    },
  };
  return {
    appendable: !multiLine,
    canContinueWith: () => true,
    encode: (batches) => ({ chunks: printRecords(printer, batches), summary: undefined }),
    assemble: () => (multiLine ? arrayAssembler(lineBreak) : recordAssembler()),
  };
}

/** Every record comes with a comma before it. The file's first comma becomes the opening bracket. */
function arrayAssembler(lineBreak: string): FileAssembler {
  let opened = false;
  return {
    begin: () => [],
    add({ chunks }) {
      if (!opened && chunks.length > 0) {
        chunks[0][0] = OPEN_BRACKET;
        opened = true;
      }
      return chunks;
    },
    end: () => [new TextEncoder().encode(`${opened ? lineBreak : '['}]${lineBreak}`)],
  };
}

/** Readers keep only one value of a key that an object has twice. */
function refuseRepeatedKeys(type: DataType): void {
  const names = new Set<string>();
  for (const field of childFields(type)) {
    if (type.kind === 'struct' && names.has(field.name)) {
      const reason = 'a JSON object cannot have this key twice; rename or drop one of the two';
      throw new RowraceError('BAD_SCHEMA', reason, { column: field.name });
    }
    names.add(field.name);
    refuseRepeatedKeys(field.type);
  }
}
