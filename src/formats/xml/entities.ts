// The entities that a DOCTYPE declares. External ones are never fetched, and the text that the others add is capped.
import { quote, RowraceError } from '../../errors.js';

const DECLARATION = /<!--.*?-->|<!ENTITY\s+([^\s%"'<>]+)\s+(?:"([^"]*)"|'([^']*)')?/gs;
const CHARACTER = /&#(?:x([\da-fA-F]+)|(\d+));/g;
const REFERENCE = /&([^&;]+);/g;
const PREDEFINED = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));
const MAX_NESTING = 40;
/** How much text entities may add for each character of input. */
const AMPLIFICATION = 10;

/** A row that is not well-formed. */
export class Unreadable extends Error {}

function expandCharacters(text: string): string {
  return text.replace(CHARACTER, (reference, hex: string | undefined, decimal: string) => {
    const point = hex ? Number.parseInt(hex, 16) : Number(decimal);
    if (point > 0x10ffff || point >> 11 === 0x1b) throw new Unreadable(`${quote(reference)} is not a character`);
    return String.fromCodePoint(point);
  });
}

export class Entities {
  readonly #limit: number;
  /** An external entity has no value. */
  readonly #declared = new Map<string, string | undefined>();
  readonly #expanded = new Map(PREDEFINED);
  #allowance: number;

  constructor(limit: number) {
    this.#limit = limit;
    this.#allowance = limit;
  }

  get isEmpty(): boolean {
    return this.#declared.size === 0;
  }

  declare(doctype: string): void {
    for (const [, name, double, single] of doctype.matchAll(DECLARATION)) {
      if (name !== undefined && !this.#declared.has(name)) this.#declared.set(name, double ?? single);
    }
  }

  /** Makes room for the entities of a row of `length` characters. What earlier rows left is kept only up to the limit. */
  earn(length: number): void {
    this.#allowance = Math.min(this.#limit, this.#allowance) + length * AMPLIFICATION;
  }

  /** The text of an entity that a row refers to, or undefined when there is no such entity. */
  resolve(name: string): string | undefined {
    if (!this.#declared.has(name)) return PREDEFINED.get(name);
    const text = this.#expand(name, 0);
    this.#spend(text.length);
    return text;
  }

  #expand(name: string, depth: number): string {
    const known = this.#expanded.get(name);
    if (known !== undefined) return known;
    const value = this.#declared.get(name);
    const entity = `the entity ${quote(name)}`;
    if (!this.#declared.has(name)) throw new Unreadable(`${entity} is not declared`);
    if (value === undefined) throw new Unreadable(`${entity} is external, and external entities are never fetched`);
    if (depth > MAX_NESTING) throw new Unreadable(`${entity} refers to itself, or through too many others`);
    this.#spend(value.length);
    const replacement = expandCharacters(value);
    if (replacement.includes('<')) throw new Unreadable(`${entity} holds markup, which is not supported`);
    const text = replacement.replace(REFERENCE, (reference, inner: string) => {
      const part = inner.startsWith('#') ? expandCharacters(reference) : this.#expand(inner, depth + 1);
      this.#spend(part.length);
      return part;
    });
    this.#expanded.set(name, text);
    return text;
  }

  #spend(length: number): void {
    this.#allowance -= length;
    if (this.#allowance >= 0) return;
    const reason = `entities expand to more than ${this.#limit} characters; if that is meant, raise option maxEntityExpansion`;
    throw new RowraceError('LIMIT_EXCEEDED', reason);
  }
}
