import { statSync } from 'node:fs';
import type { Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { EncodeStream, SinkStream } from '../api/sink.js';
import { SourceStream } from '../api/source.js';
import { runOnSpark } from '../cluster/index.js';
import { quote } from '../errors.js';
import type { Warning } from '../formats/format.js';
import { usageError } from './exit.js';
import type { Flags } from './flags.js';
import { storeOf } from './formats.js';
import { openReading } from './input.js';
import { locateOutput } from './output.js';
import type { Session } from './session.js';
import { checkSideFiles } from './side-files.js';

function splitPlaces(places: string[], { output }: Flags): { inputs: string[]; output: string } {
  if (output !== undefined) return { inputs: places, output };
  if (places.length < 2) throw usageError('convert needs an INPUT and an OUTPUT; use - as OUTPUT for stdout');
  const last = places.at(-1) as string;
  if (places.length > 2 && statSync(last, { throwIfNoEntry: false })?.isFile()) {
    throw usageError(`${quote(last)} exists and could be one of the inputs; if it is the output, name it with -o`);
  }
  return { inputs: places.slice(0, -1), output: last };
}

async function transformStages(url: string | undefined): Promise<Transform[]> {
  if (url === undefined) return [];
  const { mapper, schema } = await (await import('../api/transform.js')).loadTransform(url);
  return [(await import('../streams/rows.js')).mapRows(mapper, schema)];
}

export async function convert(places: string[], flags: Flags, session: Session): Promise<void> {
  const { inputs, output } = splitPlaces(places, flags);
  checkSideFiles([...inputs, output], flags);
  const spec = await locateOutput(output, flags, flags.from !== undefined || storeOf(inputs[0]) !== undefined);
  const toStdout = spec.single && spec.path === undefined;
  session.formats.write = spec.format;
  session.side = 'write';
  const sink = toStdout && flags.spark === undefined ? new EncodeStream(spec) : new SinkStream(spec);
  session.side = 'read';
  const transform = flags.transform && (await import('./modules.js')).moduleUrl('--transform', flags.transform);
  const middle = await transformStages(transform);
  const needsTypes = flags.transform !== undefined || flags.sortBy !== undefined || flags.bucketBy !== undefined;
  const source = new SourceStream(await openReading(inputs, flags, session, spec.format === 'csv' && !needsTypes));

  session.watch(source.reading.spec.options, !(toStdout && session.stdout.isTTY), source);
  sink.on('warning', (warning: Warning) => session.warn(warning));
  sink.once('error', (error) => {
    if (source.errored !== error) session.side = 'write';
  });
  try {
    const { signal } = session;
    if (flags.spark === undefined) {
      await pipeline([source, ...middle, sink, ...(toStdout ? [session.stdout] : [])], { signal });
    } else await runOnSpark(source, sink as SinkStream, { master: flags.spark, transform, signal });
    if (toStdout) await session.print('');
  } finally {
    await Promise.all([source.done, sink.done]);
    session.read = source.report;
  }
  session.written = sink.report;
  if (sink.report.createTable) session.note(sink.report.createTable);
}
