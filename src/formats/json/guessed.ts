// Decodes under a guessed schema. Most blocks bring nothing new but their numbers, which decoding has already found, so
// they are spared the survey.
import { isNested } from '../../schema/types.js';
import { consumedPart } from '../blocks.js';
import type { Block, DecodeRequest, Guessed } from '../format.js';
import { classifySpans } from '../parse/classify.js';
import { mergeEvidence, NO_EVIDENCE, NUMBERS, Seen } from '../parse/evidence.js';
import { decodeBlock } from './decode.js';
import { type Evidence, inferBlock, type Shape } from './infer.js';
import { getSlot, Kind } from './kernel.js';
import type { Layout } from './layout.js';
import type { Planted } from './plant.js';
import type { JsonReadOptions } from './read-options.js';
import type { Scan } from './scan.js';

/** Words for the infinities may have been strings, which a DOUBLE takes and a survey does not. */
const PLAIN_NUMBERS = NUMBERS & ~(Seen.nonFinite | Seen.looseNonFinite);

const UNSEEN: Shape = { kinds: 0, numbers: NO_EVIDENCE, strings: NO_EVIDENCE };

/** Whether no value can make this anything but a STRING. */
function staysText({ kinds }: Shape, options: JsonReadOptions): boolean {
  const isMixed = (kinds & (kinds - 1)) !== 0;
  return isMixed || (kinds === Kind.string && !options.inferTimestamp);
}

function nestedShape(
  scan: Scan,
  { field, children }: Planted,
  guess: Shape,
  options: JsonReadOptions,
): Shape | undefined {
  if (field.type.kind === 'array') {
    const element = grownShape(scan, children[0], guess.element ?? UNSEEN, options);
    return element && { ...guess, element };
  }
  const members = new Map(guess.members);
  for (const child of children) {
    const { name } = child.field;
    const shape = grownShape(scan, child, guess.members?.get(name) ?? UNSEEN, options);
    if (!shape) return undefined;
    if (shape !== UNSEEN) members.set(name, shape);
  }
  return { ...guess, members };
}

/** The guessed shape of a node with what its values add, or undefined when only a survey can tell. */
function grownShape(scan: Scan, planted: Planted, guess: Shape, options: JsonReadOptions): Shape | undefined {
  const { kernel } = scan;
  const { node, field } = planted;
  if (getSlot(kernel, node, 'hasMisfits') !== 0) return undefined;
  if (isNested(field.type)) return nestedShape(scan, planted, guess, options);
  const { kind } = field.type;
  if (kind === 'boolean' || staysText(guess, options)) return guess;
  const spans = { kernel, address: getSlot(kernel, node, 'spans'), count: getSlot(kernel, node, 'capacity') };
  const numbers = classifySpans(spans, options, PLAIN_NUMBERS);
  if (numbers.seen === 0) return guess;
  if (numbers.seen === Seen.text || (kind !== 'int64' && kind !== 'float64')) return undefined;
  if (kind === 'int64' && kernel.exports.hasMinusZero(spans.address, spans.count)) return undefined;
  return { ...guess, numbers: mergeEvidence(guess.numbers, numbers) };
}

export function decodeGuessed(
  block: Block,
  layout: Layout,
  request: DecodeRequest,
  guess: Evidence,
  options: JsonReadOptions,
): Guessed<Evidence> {
  let record: Shape | undefined;
  const decoded = decodeBlock(block, layout, request, options, (scan, planted) => {
    const isAllShredded = scan.faults === 0 && scan.isUtf8 && !scan.kernel.exports.hasSkippedValues();
    if (isAllShredded) record = nestedShape(scan, planted, guess.record, options);
  });
  const evidence = record
    ? { record, hasBadRecords: false }
    : inferBlock(consumedPart(block, decoded), layout, options).evidence;
  return { evidence, ...decoded };
}
