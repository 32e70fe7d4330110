import { ByteSource } from '../../codecs/byte-source.js';
import type { Batch } from '../../columns/batch.js';
import { conformBatch } from '../../columns/conform.js';
import { emptyBatch } from '../../columns/reshape.js';
import { locate, RowraceError } from '../../errors.js';
import { type Field, sameFields } from '../../schema/types.js';
import { widenFields } from '../../schema/widen.js';
import type { DecodeRequest, Input, StreamReader } from '../format.js';
import { Decoder } from './decoder.js';
import { corrupt, guarded } from './errors.js';
import { type Framed, type Limits, readMessages } from './messages.js';

export function createReader(limits: Limits): StreamReader {
  return {
    kind: 'stream',
    infer: (inputs) => infer(inputs, limits),
    async *read(input, request) {
      try {
        yield* decode(messagesOf(input, limits), request, limits);
      } catch (error) {
        throw locate(error, { path: input.path });
      }
    },
  };
}

function messagesOf({ chunks, tail }: Input, limits: Limits): AsyncGenerator<Framed> {
  return ByteSource.through('Arrow', chunks, (source) => readMessages(source, limits, tail));
}

function decoderOf({ message }: Framed, limits: Limits, wanted?: Field[]): Decoder {
  if (!message.isSchema()) throw corrupt('it does not start with a schema');
  const schema = guarded(() => message.header());
  return new Decoder(schema, limits, wanted);
}

async function infer(inputs: AsyncIterable<Input>, limits: Limits): Promise<Field[]> {
  let united: Field[] | undefined;
  for await (const input of inputs) {
    try {
      for await (const framed of messagesOf(input, limits)) {
        const { fields } = decoderOf(framed, limits);
        united = united && JSON.stringify(united) !== JSON.stringify(fields) ? widenFields(united, fields) : fields;
        break;
      }
    } catch (error) {
      throw locate(error, { path: input.path });
    }
  }
  return united ?? [];
}

async function* decode(
  messages: AsyncIterable<Framed>,
  request: DecodeRequest | undefined,
  limits: Limits,
): AsyncGenerator<Batch> {
  const wanted = request?.selected.map((position) => request.fields[position]);
  let decoder: Decoder | undefined;
  let isEmpty = true;
  for await (const framed of messages) {
    const { message, body } = framed;
    if (!decoder || message.isSchema()) {
      const next = decoderOf(framed, limits, wanted);
      if (decoder && !sameFields(decoder.fields, next.fields) && (request?.inferred ?? true)) {
        const reason = 'a second Arrow stream follows with another schema; read them apart, or give both one .schema()';
        throw new RowraceError('SCHEMA_CHANGED', reason);
      }
      decoder = next;
    } else if (message.isDictionaryBatch()) {
      const header = guarded(() => message.header());
      await decoder.addDictionary(header, body);
    } else if (message.isRecordBatch()) {
      const header = guarded(() => message.header());
      for await (const batch of decoder.batches(header, body)) {
        isEmpty = false;
        yield wanted ? conformBatch(batch, wanted) : batch;
      }
    } else {
      throw corrupt('a message is not of a table');
    }
  }
  if (isEmpty) yield emptyBatch(wanted ?? decoder?.fields ?? []);
}
