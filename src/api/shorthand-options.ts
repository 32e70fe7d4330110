// The types of the shorthands' options, drawn from the option tables.
import type { jdbcReadOptions, jdbcWriteOptions } from '../databases/jdbc/options.js';
import type { arrowFormat } from '../formats/arrow/format.js';
import type { csvReadOptions } from '../formats/csv/read-options.js';
import type { csvWriteOptions } from '../formats/csv/write-options.js';
import type { jsonReadOptions } from '../formats/json/read-options.js';
import type { jsonWriteOptions } from '../formats/json/write-options.js';
import type { orc } from '../formats/orc/format.js';
import type { parquetFormat } from '../formats/parquet/format.js';
import type { textFormat } from '../formats/text/format.js';
import type { xmlReadOptions, xmlWriteOptions } from '../formats/xml/options.js';
import type { OptionInputs, OptionTable } from '../options/table.js';
import type { datasetWriteOptions } from '../sinks/options.js';
import type { datasetReadOptions } from '../sources/options.js';
import type { fileReadOptions, textReadOptions, textWriteOptions } from '../streams/options.js';
import type { commonReadOptions, commonWriteOptions } from './options.js';

type Reading<Own extends OptionTable> = OptionInputs<Own> & OptionInputs<typeof commonReadOptions>;
type Writing<Own extends OptionTable> = OptionInputs<Own> & OptionInputs<typeof commonWriteOptions>;

type FileReading<Own extends OptionTable> = Reading<Own> &
  OptionInputs<typeof fileReadOptions & typeof datasetReadOptions>;
type FileWriting<Own extends OptionTable> = Writing<Own> & OptionInputs<typeof datasetWriteOptions>;

/** The other spellings of the options that nearly every text has. */
type TextAliases = { charset?: string; codec?: string };
type TextReading<Own extends OptionTable> = FileReading<Own> & OptionInputs<typeof textReadOptions> & TextAliases;
type TextWriting<Own extends OptionTable> = FileWriting<Own> & OptionInputs<typeof textWriteOptions> & TextAliases;

/** The options of each format's reader, by the format's name. */
export interface ReadOptions {
  csv: TextReading<typeof csvReadOptions> & { delimiter?: string };
  json: TextReading<typeof jsonReadOptions>;
  text: TextReading<typeof textFormat.readOptions>;
  xml: TextReading<typeof xmlReadOptions>;
  parquet: FileReading<typeof parquetFormat.readOptions>;
  orc: FileReading<typeof orc.readOptions>;
  arrow: FileReading<typeof arrowFormat.readOptions>;
  jdbc: Reading<typeof jdbcReadOptions>;
}

/** The options of each format's writer, by the format's name. */
export interface WriteOptions {
  csv: TextWriting<typeof csvWriteOptions> & { delimiter?: string };
  json: TextWriting<typeof jsonWriteOptions>;
  text: TextWriting<typeof textFormat.writeOptions>;
  xml: TextWriting<typeof xmlWriteOptions>;
  parquet: FileWriting<typeof parquetFormat.writeOptions> & { codec?: string };
  orc: FileWriting<typeof orc.writeOptions> & { codec?: string };
  arrow: FileWriting<typeof arrowFormat.writeOptions>;
  jdbc: Writing<typeof jdbcWriteOptions>;
}
