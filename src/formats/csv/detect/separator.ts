// Which character separates the fields, and whether spaces pad them.
import type { SampleRecord } from '../splitter.js';
import { commonest, isFilled, isTyped, kindOf, shareOf } from './cells.js';

export const SEPARATORS = [',', ';', '\t', '|'];

/** The start of a file, as split by one separator. */
export interface Trial {
  sep: string;
  isPadded: boolean;
  /** Those that hold anything. */
  records: SampleRecord[];
  /** The commonest number of fields. */
  width: number;
}

export type Sampler = (sep: string, trims: boolean) => SampleRecord[];

function isPadded(records: SampleRecord[]): boolean {
  const paddings = records.map(({ cells }) =>
    cells
      .slice(1)
      .flatMap((cell, index) => (cell === null ? [] : [cell.startsWith(' ') || !!cells[index]?.endsWith(' ')])),
  );
  const isFirstPadded = shareOf(paddings.find(({ length }) => length > 0) ?? [], Boolean) >= 0.5;
  const rest = paddings.length > 1 ? paddings.slice(1) : paddings;
  return shareOf(rest.flat(), Boolean) >= (isFirstPadded ? 0.3 : 0.75);
}

export function trySeparator(sample: Sampler, sep: string): Trial {
  const untrimmed = sample(sep, false);
  const padded = isPadded(untrimmed);
  const records = (padded ? sample(sep, true) : untrimmed).filter(({ cells }) => cells.some(isFilled));
  // Lines with no separator may be titles, so they have no say. A lone line with some is a table only if it is first.
  const counts = records.filter(({ cells, isSound }) => isSound && cells.length > 1).map(({ cells }) => cells.length);
  const width = commonest(counts) ?? 1;
  const isTable = records[0]?.cells.length > 1 || counts.filter((count) => count === width).length > 1;
  return { sep, isPadded: padded, records, width: isTable ? width : 1 };
}

/** The share of records that are regular, from the first that is. */
function regularity({ records, width }: Trial): number {
  const isRegular = ({ cells, isSound }: SampleRecord): boolean => isSound && cells.length === width;
  return width === 1 ? 0 : shareOf(records.slice(Math.max(0, records.findIndex(isRegular))), isRegular);
}

function score(trial: Trial): number {
  const { records, width } = trial;
  const startsTable = records[0]?.cells.length > 1;
  if (width === 1 || (!startsTable && regularity(trial) < 0.6)) return 0;
  const cells = records.flatMap((record) => record.cells).filter((cell) => cell !== null);
  const typed = shareOf(cells, (cell) => isTyped(kindOf(cell)));
  const torn = shareOf(cells, (cell) => cell.split('"').length % 2 === 0);
  const reach = shareOf(records, (record) => record.cells.length > 1);
  return regularity(trial) + reach + typed / 2 - torn + (records[0].cells.length === width ? 0.2 : 0);
}

/** Whether the lines are a name above numbers such as `1,5`: one column, with decimal commas. */
function isDecimalColumn({ records: [first, ...rest] }: Trial): boolean {
  const isDecimal = ({ cells }: SampleRecord): boolean => /^-?\d[\d.]*(,\d+)?$/.test(cells.join());
  return first?.cells.length === 1 && kindOf(first.cells[0]) === 'text' && rest.every(isDecimal);
}

/** The separator that gives the likeliest table, and another that gives one as regular and no less likely. */
export function chooseSeparator(sample: Sampler, text: Buffer): { best: Trial; rival?: string } {
  const trials = SEPARATORS.filter((sep) => sep === ',' || text.includes(sep)).map((sep) => trySeparator(sample, sep));
  if (trials[0].width === 2 && isDecimalColumn(trials[0])) return { best: trySeparator(sample, ';') };
  if (trials.length === 1) return { best: trials[0] };
  const [best, next] = trials
    .map((trial) => ({ trial, score: score(trial) }))
    .sort((a, b) => b.score - a.score || (a.score > 0 ? b.trial.width - a.trial.width : 0));
  const isClose =
    regularity(next.trial) === 1 && next.score > best.score - 0.05 && next.trial.width >= best.trial.width;
  return { best: best.trial, rival: isClose ? next.trial.sep : undefined };
}
