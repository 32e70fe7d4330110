// Follows the arrays and objects that lie around the records of a document, down `recordPath`.
import { quote, RowraceError } from '../../errors.js';
import { didYouMean } from '../../options/suggest.js';
import { type JsonReadOptions, pathKeys } from './read-options.js';

const [COMMA, COLON, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT, NULL_START] = Buffer.from(',:[]{}n');
const MAX_KEYS_SHOWN = 20;

/** What a token that starts here is: a record, a wrapper's key, or a value that is off the path. */
export type Role = 'record' | 'key' | 'skipped';
export type Verdict = Role | 'punctuation' | 'stray' | 'tooDeep';

interface Wrapper {
  /** How many keys of the path lead here. */
  matched: number;
  /** What an object needs next. An array takes its values with any commas, since none can hide a record. */
  needs: 'element' | 'key' | 'colon' | 'value' | 'comma';
}

function keyText(token: string): string {
  if (!/^["']/.test(token)) return token;
  try {
    return JSON.parse(`"${token.slice(1, -1)}"`);
  } catch {
    return token.slice(1, -1);
  }
}

export class Wrappers {
  readonly #options: JsonReadOptions;
  readonly #path: string[];
  readonly #open: Wrapper[] = [];
  #isKeyOnPath = false;
  /** How much of the path has ever been found, and the keys that were met in place of its next. */
  #found = 0;
  readonly #others = new Set<string>();

  constructor(options: JsonReadOptions) {
    this.#options = options;
    this.#path = pathKeys(options.recordPath ?? '');
  }

  get isOutermost(): boolean {
    return this.#open.length === 0;
  }

  /** Takes the next byte that is not space and not inside a token. */
  meet(byte: number): Verdict {
    const wrapper = this.#open[this.#open.length - 1] as Wrapper | undefined;
    if (wrapper && wrapper.needs !== 'element') return this.#meetInObject(wrapper, byte);
    if (byte === COMMA) return 'punctuation';
    if (!wrapper) return this.#meetValue(byte, 0, 'record');
    if (byte === CLOSE_ARRAY) return this.#close();
    return wrapper.matched === this.#path.length ? 'record' : this.#meetValue(byte, wrapper.matched, 'skipped');
  }

  /** Takes the text of the token that `meet` called a key. */
  setKey(token: string): void {
    const { matched } = this.#open[this.#open.length - 1];
    const key = keyText(token);
    this.#isKeyOnPath = key === this.#path[matched];
    if (matched !== this.#found) return;
    if (this.#isKeyOnPath) {
      this.#found++;
      this.#others.clear();
    } else if (this.#others.size < MAX_KEYS_SHOWN) this.#others.add(key);
  }

  /** Gives the brackets that are still open. A path that led nowhere is an error, as it would hide every record. */
  end(): string {
    const unclosed = this.#open.map(({ needs }) => (needs === 'element' ? '[' : '{'));
    if (unclosed.length > 0) return unclosed[unclosed.length - 1];
    if (this.#found === this.#path.length || this.#found + this.#others.size === 0) return '';
    const [missing, others] = [this.#path[this.#found], [...this.#others]];
    const listed = others.length > 0 ? `; the keys there are ${others.map((key) => quote(key)).join(', ')}` : '';
    const reason = `option recordPath names the key ${quote(missing)}, which no document has`;
    throw new RowraceError('BAD_OPTION', reason + (didYouMean(missing, others) || listed));
  }

  #meetInObject(wrapper: Wrapper, byte: number): Verdict {
    const { needs, matched } = wrapper;
    if (byte === CLOSE_OBJECT && (needs === 'key' || needs === 'comma')) return this.#close();
    if (needs === 'comma' || needs === 'colon') {
      wrapper.needs = needs === 'comma' ? 'key' : 'value';
      return byte === (needs === 'comma' ? COMMA : COLON) ? 'punctuation' : 'stray';
    }
    if (byte === COMMA || byte === COLON || byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) return 'stray';
    wrapper.needs = needs === 'key' ? 'colon' : 'comma';
    if (needs === 'key') return byte === OPEN_ARRAY || byte === OPEN_OBJECT ? 'stray' : 'key';
    if (!this.#isKeyOnPath || byte === NULL_START) return 'skipped';
    return this.#meetValue(byte, matched + 1, matched + 1 === this.#path.length ? 'record' : 'skipped');
  }

  /** `otherwise` is the role of a value that wraps nothing. */
  #meetValue(byte: number, matched: number, otherwise: Role): Verdict {
    const wraps = byte === OPEN_ARRAY || (byte === OPEN_OBJECT && matched < this.#path.length);
    if (!wraps) return otherwise;
    this.#open.push({ matched, needs: byte === OPEN_ARRAY ? 'element' : 'key' });
    return this.#open.length > this.#options.maxNestingDepth ? 'tooDeep' : 'punctuation';
  }

  #close(): Verdict {
    this.#open.pop();
    return 'punctuation';
  }
}
