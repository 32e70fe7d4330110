// The commands that look at an input and write nothing.
import type { Reading } from '../api/reading.js';
import { formatDdl } from '../schema/ddl.js';
import type { RunContext } from '../streams/contract.js';
import { Reporter } from '../streams/reporter.js';
import { Run } from '../streams/run.js';
import { usageError } from './exit.js';
import type { Flags } from './flags.js';
import { openReading } from './input.js';
import type { Session } from './session.js';
import { checkSideFiles } from './side-files.js';

const ROWS_SHOWN = 20;

async function inspect(
  places: string[],
  flags: Flags,
  session: Session,
  describe: (reading: Reading, reporter: Reporter, context: RunContext) => Promise<string>,
  keepsText = false,
): Promise<void> {
  checkSideFiles(places, flags);
  const reading = await openReading(places, flags, session, keepsText);
  if (flags.table !== undefined && (reading.spec.paths.length > 0 || reading.spec.stream)) {
    throw usageError('--table needs a database as INPUT');
  }
  const reporter = new Reporter(session.watch(reading.spec.options, true));
  session.read = reporter.report;
  await session.print(await describe(reading, reporter, new Run(reading.limits, session.signal).context));
}

export async function show(places: string[], flags: Flags, session: Session): Promise<void> {
  const { showRows } = await import('../api/show-rows.js');
  const { limit = ROWS_SHOWN, truncate } = flags;
  if (truncate !== undefined && !(Number.isInteger(truncate) && truncate >= 0)) {
    throw usageError('--truncate takes a whole number');
  }
  const maxWidth = session.stdout.isTTY ? session.stdout.columns || undefined : undefined;
  const layout = { truncate: truncate ?? maxWidth ?? true, maxWidth };
  flags.limit = undefined;
  await inspect(places, flags, session, (reading, ...rest) => showRows(reading, limit, layout, ...rest));
}

export async function schema(places: string[], flags: Flags, session: Session): Promise<void> {
  const { formatTree } = await import('../schema/tree.js');
  await inspect(places, flags, session, async (reading, ...rest) => {
    const fields = await reading.fields(...rest);
    return flags.ddl ? `${formatDdl(fields)}\n` : formatTree(fields);
  });
}

export function count(places: string[], flags: Flags, session: Session): Promise<void> {
  const needsTypes = flags.where !== undefined || flags.distinct === true;
  return inspect(places, flags, session, async (reading, ...rest) => `${await reading.count(...rest)}\n`, !needsTypes);
}

export function explain(places: string[], flags: Flags, session: Session): Promise<void> {
  return inspect(places, flags, session, async (reading, ...rest) => `${await reading.explain(...rest)}\n`);
}
