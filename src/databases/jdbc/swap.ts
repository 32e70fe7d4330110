// Gives a table that has been filled the name of the one it stands in for.
import { randomBytes } from 'node:crypto';
import type { TableName } from './dialect.js';
import type { Session } from './session.js';
import { tableSql } from './tables.js';

export interface Staging {
  name: TableName;
  target: TableName;
  /** Whether the target exists. */
  replaces: boolean;
}

export function temporaryName(beside: TableName): TableName {
  return [...beside.slice(0, -1), `rowrace_${randomBytes(8).toString('hex')}`];
}

/** Does all the renames or none, as far as the database allows. */
async function rename(session: Session, ...moves: [from: TableName, to: TableName][]): Promise<void> {
  const { syntax } = session;
  if (syntax.renameTables) {
    return session.execute(syntax.renameTables(moves.map((move) => move.map((name) => tableSql(syntax, name)))));
  }
  const [[from, to], ...rest] = moves;
  await session.execute(`ALTER TABLE ${tableSql(syntax, from)} RENAME TO ${tableSql(syntax, to.slice(-1))}`);
  try {
    if (rest.length > 0) await rename(session, ...rest);
  } catch (error) {
    await rename(session, [to, from]);
    throw error;
  }
}

export async function swapIn(session: Session, { name, target, replaces }: Staging): Promise<void> {
  const drop = (table: TableName): Promise<void> => session.execute(`DROP TABLE ${tableSql(session.syntax, table)}`);
  if (!replaces || session.replacing === 'swapInside') {
    if (replaces) await drop(target);
    return rename(session, [name, target]);
  }
  const aside = temporaryName(target);
  await rename(session, [target, aside], [name, target]);
  try {
    await drop(aside);
  } catch (error) {
    // Other tables refer to the old one, and their references have followed it.
    await rename(session, [target, name], [aside, target]);
    throw error;
  }
}
