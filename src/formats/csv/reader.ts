import type { Field } from '../../schema/types.js';
import type { BlockReader } from '../format.js';
import { chooseNotations, concludeSchema } from './conclude.js';
import { type Binding, decodeTable } from './decode.js';
import { dialectOf } from './dialect.js';
import { type Evidence, examineColumns, mergeBlocks } from './evidence.js';
import { bindNames } from './header.js';
import { guessCut } from './lines.js';
import { givenNotation } from './notation.js';
import type { CsvOptions } from './read-options.js';
import { Splitter } from './splitter.js';
import { type Layout, readStart } from './start.js';
import { tokenizeInKernel } from './tokenize.js';

function bind(layout: Layout, fields: Field[], evidence: Evidence | undefined, options: CsvOptions): Binding {
  const names = fields.filter((_, position) => position !== layout.corrupt).map(({ name }) => name);
  const columns = bindNames(layout.hasHeader && layout.names.length > 0 ? layout.names : undefined, names, options);
  if (layout.corrupt >= 0) columns.splice(layout.corrupt, 0, -1);
  const given = givenNotation(options);
  const notations = evidence
    ? chooseNotations(evidence, options)
    : columns.map((column) => layout.notations?.[column] ?? given);
  return { columns, notations, dialect: layout.dialect };
}

export async function createReader(options: CsvOptions): Promise<BlockReader<Layout, Evidence>> {
  dialectOf(options);
  const splitter = new Splitter(tokenizeInKernel);
  const infersTypes = options.given.includes('inferSchema') ? options.inferSchema : options.detect === true;
  return {
    kind: 'blocks',
    infersFromRecords: infersTypes,
    start(head, schema, path) {
      const start = readStart(splitter, head, schema, options);
      return start && { ...start, layout: { ...start.layout, path } };
    },
    cut: (bytes, { dialect }) => guessCut(bytes, dialect),
    infer: (block, { dialect, names, hasHeader, isBlank, path }) =>
      splitter.split(block, dialect, names.length, (table) => ({
        consumed: table.consumed,
        lines: table.state.lines,
        evidence: {
          layout: { names, hasHeader, isBlank, path, sep: dialect.sep },
          columns: infersTypes ? examineColumns(table, dialect.sep, options) : [],
        },
      })),
    merge: (earlier, later) => mergeBlocks(earlier, later, options),
    conclude: (evidence) => concludeSchema(evidence, options),
    decode(block, layout, request, evidence) {
      const binding = bind(layout, request.fields, evidence, options);
      const width = request.fields.length - Number(layout.corrupt >= 0);
      return splitter.split(block, layout.dialect, width, (table) => ({
        consumed: table.consumed,
        lines: table.state.lines,
        batch: decodeTable(table, binding, request, options),
      }));
    },
  };
}
