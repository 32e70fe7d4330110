import type { RunContext, Sink } from '../streams/contract.js';
import { type ByteOutput, type EncodingRequest, FileEncoder } from '../streams/file-encoder.js';

/** A sink that sends the bytes of one file to `output`, and has nothing to commit or undo. */
export async function createEncodedSink(
  request: EncodingRequest,
  output: ByteOutput,
  context: RunContext,
): Promise<Sink> {
  const encoder = await FileEncoder.open(request, output, context);
  return {
    canContinueWith: (fields) => encoder.canContinueWith(fields),
    write: (batch) => encoder.write(batch),
    async commit() {
      await encoder.close();
      return { rows: encoder.rows, bytes: encoder.bytes, files: [] };
    },
    abort: () => encoder.abort(),
  };
}
