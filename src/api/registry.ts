import type { Format } from '../formats/format.js';
import type { Source } from '../streams/contract.js';

export const formats: Format[] = [];

export const sources: Source[] = [];
