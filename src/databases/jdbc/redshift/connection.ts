// Redshift speaks PostgreSQL's protocol, but has no COPY over it, no exported snapshots, savepoints, arrays or domains,
// and its TRUNCATE commits.
import type { Batch, Column } from '../../../columns/batch.js';
import { valueReader } from '../../../columns/scalar.js';
import { RowraceError } from '../../../errors.js';
import { doubleQuoted } from '../../../schema/quoting.js';
import { BINARY, field, STRING } from '../../../schema/types.js';
import type { From, TableName, WantedType } from '../dialect.js';
import { type Cells, insertSql, mapCells, rowGroups, rowsPerStatement, textCells } from '../inserts.js';
import { hexOf } from '../literals.js';
import { PostgresConnection } from '../postgres/connection.js';
import { postgresTexts } from '../postgres/copy-text.js';
import type { ProbedField } from '../postgres/describe.js';
import { isBuiltIn, type PostgresColumn, postgresColumn } from '../postgres/types.js';
import { redshiftSyntax } from './syntax.js';

const VARBYTE = 6551;
const MAX_PARAMS = 32_767;

/** Text compares without its trailing blanks, and perhaps without its letter case, so only equality is pushed. */
function redshiftColumn(
  { name, dataTypeID: oid, dataTypeModifier: modifier }: ProbedField,
  wanted: WantedType,
): PostgresColumn {
  const select = doubleQuoted(name);
  const type = wanted(name);
  if (!isBuiltIn(oid)) {
    // SUPER, GEOMETRY and the intervals arrive as their text, and VARBYTE as hexadecimal digits.
    const sent = oid === VARBYTE ? BINARY : STRING;
    return { field: field(name, type ?? sent), select, sent };
  }
  const column = postgresColumn(name, { oid, modifier, dimensions: 0 }, type, false);
  if (column.select !== select) return { ...column, select };
  return column.field.type.kind === 'string' ? { ...column, indexed: select } : column;
}

function isBytes({ type }: Column): boolean {
  return type.kind === 'binary' || type.kind === 'fixedBinary';
}

function cellsOf(column: Column): Cells<string> {
  return isBytes(column) ? mapCells(valueReader(column) as Cells<Uint8Array>, hexOf) : textCells(postgresTexts(column));
}

export class RedshiftConnection extends PostgresConnection {
  override readonly syntax = redshiftSyntax;
  protected override readonly textSettings = ["TimeZone = 'UTC'", "DateStyle = 'ISO'", 'extra_float_digits = 2'];

  override async hasTable(name: TableName): Promise<boolean> {
    const [table, schema] = name.toReversed();
    const { rows } = await this.query(
      `SELECT 1 FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
      WHERE relname = $1 AND ${schema === undefined ? 'pg_table_is_visible(c.oid)' : 'nspname = $2'}`,
      schema === undefined ? [table] : [table, schema],
    );
    return rows.length > 0;
  }

  override async describe(from: From, wanted: WantedType): Promise<PostgresColumn[]> {
    return (await this.probe(from)).map((probed) => redshiftColumn(probed, wanted));
  }

  protected override async joinTransaction(): Promise<boolean> {
    return false;
  }

  override async exportSnapshot(): Promise<undefined> {}

  protected override copies(): boolean {
    if (this.settings.readMode !== 'copy') return false;
    throw new RowraceError('UNSUPPORTED', 'Redshift cannot COPY to a client; leave out option readMode');
  }

  override emptyTable(table: string): Promise<void> {
    return this.execute(`DELETE FROM ${table}`);
  }

  override async insert(table: string, columns: PostgresColumn[], batch: Batch): Promise<void> {
    const maxRows = rowsPerStatement(this.settings.batchsize, MAX_PARAMS, columns);
    for (const rows of rowGroups(batch, batch.columns.map(cellsOf), maxRows)) {
      let count = 0;
      const placeholders = rows.map(() =>
        batch.columns.map((column) => (isBytes(column) ? `FROM_HEX($${++count})` : `$${++count}`)),
      );
      await this.query(insertSql(table, columns, this.syntax, placeholders), rows.flat());
    }
  }
}
