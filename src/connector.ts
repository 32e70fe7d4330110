// `rowrace/connector`: what a format or a store is written against. See docs/connectors.md.
import type { Format } from './formats/format.js';
import type { Source } from './streams/contract.js';

export type { Batch, Column, Malformed, Widening } from './columns/batch.js';
export { columnOf, columnValues, type Scalar, type StoredValue } from './columns/scalar.js';
export { type ErrorCode, type ErrorDetails, RowraceError } from './errors.js';
export type { ColumnRef, Comparison, Predicate } from './filter/predicate.js';
export type {
  Block,
  BlockProgress,
  BlockReader,
  ByteRanges,
  Decoded,
  DecodeRequest,
  EncodedGroup,
  FileAssembler,
  Footer,
  FooterPlan,
  FooterReader,
  FooterRequest,
  Format,
  Inferred,
  Input,
  Json,
  Reader,
  ReaderModule,
  StreamReader,
  TextStart,
  Warning,
  Writer,
  WriterContext,
  WriterModule,
} from './formats/format.js';
export { byteSize, choice, custom, flag, ignored, integer, real, text } from './options/kinds.js';
export type { Option, OptionTable, OptionValues } from './options/table.js';
export { rowsToBatches } from './rows/batches.js';
export type { Row } from './rows/row.js';
export { batchToRows } from './rows/to-rows.js';
export { formatDdl, parseDdl } from './schema/ddl.js';
export type { DataType, Field } from './schema/types.js';
export type {
  Progress,
  Query,
  ReadRequest,
  Relation,
  RunContext,
  SaveMode,
  Scan,
  Sink,
  Source,
  SourceModule,
  WriteReport,
  WriteRequest,
} from './streams/contract.js';

/** A format's default export. Its reader and writer are by default the same module's. */
export type FormatPlugin = Pick<Format, 'name' | 'extensions'> & Partial<Format>;

/** A store's default export. Its `module` is by default the same one. */
export type SourcePlugin = Pick<Source, 'name'> & Partial<Source>;
