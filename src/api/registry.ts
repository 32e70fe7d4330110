import { jdbcSource } from '../databases/jdbc/source.js';
import { csv } from '../formats/csv/format.js';
import type { Format } from '../formats/format.js';
import { json } from '../formats/json/format.js';
import { parquetFormat } from '../formats/parquet/format.js';
import type { Source } from '../streams/contract.js';

export const formats: Format[] = [parquetFormat, csv, json];

export const sources: Source[] = [jdbcSource];
