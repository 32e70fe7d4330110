// The types of the shorthands' options, drawn from the option tables.
import type { jdbcReadOptions, jdbcWriteOptions } from '../databases/jdbc/options.js';
import type { arrowFormat } from '../formats/arrow/format.js';
import type { csvFormat } from '../formats/csv/format.js';
import type { jsonFormat } from '../formats/json/format.js';
import type { orcFormat } from '../formats/orc/format.js';
import type { parquetFormat } from '../formats/parquet/format.js';
import type { textFormat } from '../formats/text/format.js';
import type { xmlFormat } from '../formats/xml/format.js';
import type { OptionInputs, OptionTable } from '../options/table.js';
import type { datasetWriteOptions } from '../sinks/options.js';
import type { datasetReadOptions } from '../sources/options.js';
import type { anyTextReadOptions, anyTextWriteOptions, fileReadOptions } from '../streams/options.js';
import type { commonReadOptions, commonWriteOptions } from './options.js';

type Reading<Own extends OptionTable> = OptionInputs<Own> & OptionInputs<typeof commonReadOptions>;
type Writing<Own extends OptionTable> = OptionInputs<Own> & OptionInputs<typeof commonWriteOptions>;

type FileReading<Own extends OptionTable> = Reading<Own> &
  OptionInputs<typeof fileReadOptions & typeof datasetReadOptions>;
type FileWriting<Own extends OptionTable> = Writing<Own> & OptionInputs<typeof datasetWriteOptions>;

/** The other spellings of the options that nearly every text has. */
type TextAliases = { charset?: string; codec?: string };
type TextReading<Own extends OptionTable> = FileReading<Own> & OptionInputs<typeof anyTextReadOptions> & TextAliases;
type TextWriting<Own extends OptionTable> = FileWriting<Own> & OptionInputs<typeof anyTextWriteOptions> & TextAliases;

/** The options of each format's reader, by the format's name. */
export interface ReadOptions {
  csv: TextReading<typeof csvFormat.readOptions> & { delimiter?: string };
  json: TextReading<typeof jsonFormat.readOptions>;
  text: TextReading<typeof textFormat.readOptions>;
  xml: TextReading<typeof xmlFormat.readOptions>;
  parquet: FileReading<typeof parquetFormat.readOptions>;
  orc: FileReading<typeof orcFormat.readOptions>;
  arrow: FileReading<typeof arrowFormat.readOptions>;
  jdbc: Reading<typeof jdbcReadOptions>;
}

/** The options of each format's writer, by the format's name. */
export interface WriteOptions {
  csv: TextWriting<typeof csvFormat.writeOptions> & { delimiter?: string };
  json: TextWriting<typeof jsonFormat.writeOptions>;
  text: TextWriting<typeof textFormat.writeOptions>;
  xml: TextWriting<typeof xmlFormat.writeOptions>;
  parquet: FileWriting<typeof parquetFormat.writeOptions> & { codec?: string };
  orc: FileWriting<typeof orcFormat.writeOptions> & { codec?: string };
  arrow: FileWriting<typeof arrowFormat.writeOptions>;
  jdbc: Writing<typeof jdbcWriteOptions>;
}
