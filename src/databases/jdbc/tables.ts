// Option dbtable as a name. Whatever it holds is quoted, so it cannot become SQL.
import { quote, RowraceError } from '../../errors.js';
import { listNames, nearest } from '../../options/suggest.js';
import type { Database, Syntax, TableName } from './dialect.js';
import type { Session } from './session.js';

const MAX_GUESSES = 8;
const MAX_PARTS = 3;
const PART = /(?:"((?:[^"]|"")+)"|`((?:[^`]|``)+)`|\[([^\]]+)\]|([^.]+))(?:\.(?!$)|$)/gy;
const PLAIN_NAME = /^[\p{L}_][\p{L}\p{N}_$]*$/u;

export function isSubquery(dbtable: string): boolean {
  return dbtable.trimStart().startsWith('(');
}

export function tableSql(syntax: Syntax, name: TableName): string {
  return name.map(syntax.quoteName).join('.');
}

/** What the text may stand for: its meaning in SQL, then its parts as typed, then all of it as one name. */
function readings(text: string, syntax: Syntax): TableName[] {
  const parts = [...text.matchAll(PART)];
  if (parts.length > MAX_PARTS || parts.map(([whole]) => whole).join('') !== text) return [[text]];
  const typed = parts.map(
    ([, double, back, bracket, bare]) =>
      double?.replaceAll('""', '"') ?? back?.replaceAll('``', '`') ?? bracket ?? bare,
  );
  const folded = typed.map((name, i) => (PLAIN_NAME.test(parts[i][4] ?? '') ? syntax.foldName(name) : name));
  return [...new Map([folded, typed, [text]].map((name) => [JSON.stringify(name), name])).values()];
}

export async function findTable(session: Session, dbtable: string): Promise<{ name: TableName; exists: boolean }> {
  if (dbtable === '' || dbtable.includes('\0')) {
    throw new RowraceError('BAD_OPTION', `option dbtable takes the name of a table, not ${quote(dbtable)}`);
  }
  const names = readings(dbtable, session.syntax);
  for (const name of names) {
    if (await session.run((connection) => connection.hasTable(name))) return { name, exists: true };
  }
  return { name: names[0], exists: false };
}

/** Lists the tables whose names are near `dbtable`, or else the first few. */
export async function missingTable(
  session: Session,
  { label }: Database,
  dbtable: string | undefined,
): Promise<RowraceError> {
  const tables = await session.run((connection) => connection.tableNames());
  const lastPart = (name: string): string => name.slice(name.lastIndexOf('.') + 1);
  const nearParts = dbtable === undefined ? [] : nearest(lastPart(dbtable), new Set(tables.map(lastPart)));
  const near = nearParts.flatMap((part) => tables.filter((table) => lastPart(table) === part));
  const guesses = near.slice(0, MAX_GUESSES).map((name) => quote(name));
  let advice = near.length > 0 ? `did you mean ${guesses.join(' or ')}?` : `the tables are ${listNames(tables)}`;
  if (tables.length === 0) advice = 'the database has no tables';
  return dbtable === undefined
    ? new RowraceError('BAD_OPTION', `say what to read with option dbtable or option query; ${advice}`, { path: label })
    : new RowraceError('NOT_FOUND', `there is no table ${quote(dbtable)}; ${advice}`, { path: label });
}
