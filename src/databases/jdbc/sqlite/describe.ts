import { doubleQuoted } from '../../../schema/quoting.js';
import type { From, SqlColumn, WantedType } from '../dialect.js';
import { type Candidate, candidatesOf, checkedColumn, type DeclaredColumn, uncheckedColumn } from './types.js';

/** SQLite gives at most 2000 columns. */
const TESTS_PER_SCAN = 1000;

type FirstRow = (sql: string, params: unknown[]) => Promise<unknown[]>;

interface Trial {
  name: string;
  candidate: Candidate;
}

/** The trials in which every value fits. */
async function passed(firstRow: FirstRow, from: From, trials: Trial[]): Promise<Trial[]> {
  const failures: unknown[] = [];
  for (let start = 0; start < trials.length; start += TESTS_PER_SCAN) {
    const tests = trials.slice(start, start + TESTS_PER_SCAN).map(({ name, candidate }) => {
      const column = doubleQuoted(name);
      return `count(*) FILTER (WHERE (${candidate.fits(column)}) IS NOT TRUE AND ${column} IS NOT NULL)`;
    });
    failures.push(...(await firstRow(`${from.prefix}SELECT ${tests.join(', ')} FROM ${from.sql}`, from.params)));
  }
  return trials.filter((_, i) => Number(failures[i]) === 0);
}

/** One scan tries each column's first candidate. A second tries all the others, for the columns that failed. */
async function survey(firstRow: FirstRow, from: From, columns: DeclaredColumn[]): Promise<Map<string, Candidate>> {
  const chosen = new Map<string, Candidate>();
  for (const [start, end] of [[0, 1], [1]]) {
    const trials = columns
      .filter(({ name }) => !chosen.has(name))
      .flatMap(({ name, type }) =>
        candidatesOf(type)
          .slice(start, end)
          .map((candidate) => ({ name, candidate })),
      );
    for (const { name, candidate } of await passed(firstRow, from, trials)) {
      if (!chosen.has(name)) chosen.set(name, candidate);
    }
  }
  return chosen;
}

export async function describeColumns(
  firstRow: FirstRow,
  from: From,
  declared: DeclaredColumn[],
  wanted: WantedType,
  checkTypes: boolean,
): Promise<SqlColumn[]> {
  const isUtf8 = (await firstRow('PRAGMA encoding', []))[0] === 'UTF-8';
  const chosen = await survey(firstRow, from, checkTypes ? declared.filter(({ name }) => !wanted(name)) : []);
  return declared.map((column) => {
    const candidate = chosen.get(column.name);
    return candidate
      ? checkedColumn(column.name, candidate, isUtf8)
      : uncheckedColumn(column, wanted(column.name), isUtf8);
  });
}
