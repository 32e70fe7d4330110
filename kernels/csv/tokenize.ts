import { has, lineEndLength, separatorLength, TRIM_LEADING, TRIM_TRAILING } from './dialect';
import { readPlainRecords } from './plain';
import { beginBlock, readRecord } from './record';
import { Table } from './table';

/** Fills the table with whole records until the text or the table runs out, and moves its `start` past them. */
export function tokenize(table: Table): void {
  const mayBePlain =
    table.width > 0 && separatorLength == 1 && lineEndLength == 0 && !has(TRIM_LEADING | TRIM_TRAILING);
  beginBlock(table);
  do {
    if (mayBePlain) readPlainRecords(table);
  } while (table.start < table.end && table.rows < table.capacity && readRecord(table));
}
