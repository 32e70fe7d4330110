import type { ParseSettings } from './options.js';
import { replaceWord, type Spans } from './spans.js';

const USUAL_WORDS = [
  ['nanValue', 'NaN'],
  ['positiveInf', 'Inf'],
  ['negativeInf', '-Inf'],
] as const;

/** Respells the user's words for NaN and the infinities as the kernel knows them. */
export function respellFloatWords(spans: Spans, settings: ParseSettings): void {
  for (const [option, usual] of USUAL_WORDS) {
    const word = settings[option];
    if (word !== undefined && word !== usual) replaceWord(spans, word, usual);
  }
}
