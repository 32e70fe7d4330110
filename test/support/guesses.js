import { deepStrictEqual } from 'node:assert';
import { columnValues } from '#dist/columns/scalar.js';
import { survives } from '#dist/streams/decode/guess.js';

/**
 * Decodes the second block under a guess from the first, and checks that against two passes over both.
 * Gives whether the guess held.
 */
export function checkGuess(reader, layout, first, second) {
  const { evidence } = reader.infer(first, layout);
  const guess = { evidence, fields: reader.conclude(evidence).fields };
  const request = { fields: guess.fields, selected: [...guess.fields.keys()], inferred: true };
  const drafted = reader.decodeGuessed(second, layout, request, evidence);
  if (drafted.paused || drafted.batch.malformed?.length) return false;

  const all = reader.merge(evidence, reader.infer(second, layout).evidence);
  deepStrictEqual(reader.conclude(reader.merge(evidence, drafted.evidence)), reader.conclude(all));
  if (!survives(reader, guess, drafted.evidence)) return false;
  const { batch } = reader.decode(second, layout, request, all);
  deepStrictEqual(drafted.batch.columns.map(columnValues), batch.columns.map(columnValues));
  return true;
}
