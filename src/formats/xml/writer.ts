import { SaxesParser } from 'saxes';
import type { Batch } from '../../columns/batch.js';
import { quote, RowraceError } from '../../errors.js';
import { childFields, type DataType, type Field, structOf } from '../../schema/types.js';
import type { Writer } from '../format.js';
import { elementPrinter, placeOf } from './elements.js';
import { isName } from './escape.js';
import type { XmlWriteOptions } from './options.js';

const CHUNK_LENGTH = 1 << 18;
const encoder = new TextEncoder();

function checkNames(type: DataType, options: XmlWriteOptions): void {
  const seen = new Set<string>();
  for (const { name, type: inner } of childFields(type)) {
    checkNames(inner, options);
    if (type.kind !== 'struct') continue;
    const isValid = placeOf(name, inner, options)[0] !== 'element' || isName(name, options.validateName);
    if (!isValid || seen.has(name)) {
      const problem = isValid ? 'XML cannot tell two columns of one name apart' : 'XML does not allow this as a name';
      throw new RowraceError('BAD_SCHEMA', `${problem}; rename the column, as with mapRows`, { column: name });
    }
    seen.add(name);
  }
}

/** Gives the name of the one element of `document`, which holds the value of an option. */
function checkMarkup(document: string, option: string, value: string): string {
  const names: string[] = [];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name }) => names.push(name));
  try {
    parser.write(document).close();
  } catch {
    names.length = 0;
  }
  if (names.length === 1 && !/[<>]/.test(value)) return names[0];
  throw new RowraceError('BAD_OPTION', `option ${option} is not valid XML: ${quote(value)}; give it with no < or >`);
}

function prologOf({ declaration, encoding = 'UTF-8' }: XmlWriteOptions): string {
  if (declaration === '') return '';
  const content = declaration ?? `version="1.0" encoding="${encoding.replace(/^utf-?/i, 'UTF-')}" standalone="yes"`;
  checkMarkup(`<?xml ${content}?><a/>`, 'declaration', content);
  return `<?xml ${content}?>\n`;
}

function* printRows(
  fields: Field[],
  { columns, rows }: Batch,
  margin: string,
  options: XmlWriteOptions,
): Generator<Uint8Array> {
  const empty = { nullCount: 0, validity: null, values: new Uint8Array(0), offsets: null };
  const print = elementPrinter({ type: structOf(fields), length: rows, children: columns, ...empty }, options);
  for (let row = 0; row < rows; ) {
    let text = '';
    while (row < rows && text.length < CHUNK_LENGTH) text += margin + print(row++, options.rowTag, margin);
    yield encoder.encode(text);
  }
}

export function createWriter(fields: Field[], options: XmlWriteOptions): Writer {
  const { rootTag, indent } = options;
  for (const option of ['rowTag', 'arrayElementName'] as const)
    checkMarkup(`<${options[option]}/>`, option, options[option]);
  checkNames(structOf(fields), options);
  const [prolog, root] = [prologOf(options), checkMarkup(`<${rootTag}/>`, 'rootTag', rootTag)];
  const lineBreak = indent === '' ? '' : '\n';
  return {
    canContinueWith: () => true,
    encode: (batches) => ({
      chunks: batches.flatMap((batch) => [...printRows(fields, batch, lineBreak + indent, options)]),
      summary: undefined,
    }),
    assemble: () => ({
      begin: () => [encoder.encode(`${prolog}<${rootTag}>`)],
      add: ({ chunks }) => chunks,
      end: () => [encoder.encode(`${lineBreak}</${root}>\n`)],
    }),
  };
}
