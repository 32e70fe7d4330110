import { jdbcSource } from '../databases/jdbc/source.js';
import { arrowFormat, arrowStreamFormat } from '../formats/arrow/format.js';
import { csv } from '../formats/csv/format.js';
import type { Format } from '../formats/format.js';
import { json } from '../formats/json/format.js';
import { parquetFormat } from '../formats/parquet/format.js';
import { textFormat } from '../formats/text/format.js';
import type { Source } from '../streams/contract.js';

export const formats: Format[] = [parquetFormat, csv, json, textFormat, arrowFormat, arrowStreamFormat];

export const sources: Source[] = [jdbcSource];
