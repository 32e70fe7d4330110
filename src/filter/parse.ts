import { quote, RowraceError } from '../errors.js';
import { integer } from '../options/kinds.js';
import { parseDate, parseTime } from '../schema/datetime/iso.js';
import type { Expression, Literal, Operand } from './expression.js';
import { literalOf, NANOS_PER_DAY, parseInstant } from './literals.js';
import type { Comparison } from './predicate.js';
import { syntaxError, type Token, tokenize } from './tokens.js';

// Both are set by the stack: the first by this parser's use of it, the second by cloning a predicate for a worker.
const MAX_PARENTHESES = 1000;
const MAX_ALTERNATIONS = 600;
/** Leaves room for a caller that is itself deep in the stack. */
const DEFAULT_ALTERNATIONS = 400;

export const filterOptions = {
  maxFilterDepth: integer(DEFAULT_ALTERNATIONS, 'How deep AND, OR and NOT may nest inside one another in a filter.', {
    max: MAX_ALTERNATIONS,
  }),
};

const COMPARISONS = new Map<string, Comparison | '<=>'>([
  ...(['=', '<>', '<', '<=', '>', '>=', '<=>'] as const).map((symbol) => [symbol, symbol] as const),
  ['==', '='],
  ['!=', '<>'],
]);

const CONSTANTS = new Map<string, Literal>([
  ['NULL', { kind: 'null' }],
  ['TRUE', { kind: 'boolean', value: true }],
  ['FALSE', { kind: 'boolean', value: false }],
]);

const TRUE = CONSTANTS.get('TRUE') as Literal;
const RESERVED = /^(?:and|or|not)$/i;
const TYPED_LITERAL = /^(?:date|time|timestamp(?:_[nl]tz)?|x)$/i;
const COMPUTE_ADVICE = 'a filter only compares columns and values, so compute anything else with mapRows';

/** Checks the syntax of a condition, and puts `values` in the places of its `?` marks. */
export function parseFilter(text: string, values: unknown[] = [], maxDepth = DEFAULT_ALTERNATIONS): Expression {
  if (typeof text !== 'string') {
    throw new RowraceError('BAD_FILTER', `a filter is SQL text such as "price > 10"; to run a function, use mapRows`);
  }
  const expression = new Parser(text, values).parse();
  checkAlternations(expression, 0, maxDepth);
  return expression;
}

function checkDepth(depth: number, limit: number): void {
  if (depth <= limit) return;
  const advice = 'a chain of AND or OR needs no parentheses, and IN takes any number of values';
  throw new RowraceError('LIMIT_EXCEEDED', `the filter nests more than ${limit} deep; ${advice}`);
}

/** An operator inside the same operator, as in `(a OR b) OR c`, is no deeper once it is bound. */
function checkAlternations(expression: Expression, depth: number, limit: number): void {
  checkDepth(depth, limit);
  if (!('operands' in expression || 'operand' in expression)) return;
  for (const operand of expression.op === 'not' ? [expression.operand] : expression.operands) {
    checkAlternations(operand, operand.op === expression.op ? depth : depth + 1, limit);
  }
}

/** The parts of a dotted or quoted column name, or undefined when `text` is not one. */
export function parseName(text: string): string[] | undefined {
  const part = /(?:`((?:[^`]|``)*)`|([^.`]+))(\.|$)/y;
  const parts: string[] = [];
  for (let match = part.exec(text); match; match = part.exec(text)) {
    parts.push(match[2] ?? match[1].replaceAll('``', '`'));
    if (match[3] === '') return parts;
  }
  return undefined;
}

class Parser {
  readonly #source: string;
  readonly #tokens: Token[];
  readonly #values: unknown[];
  #at = 0;
  #valuesUsed = 0;

  constructor(source: string, values: unknown[]) {
    this.#source = source;
    this.#tokens = tokenize(source);
    this.#values = values;
  }

  parse(): Expression {
    const expression = this.#disjunction(0);
    if (this.#next.kind !== 'end') throw this.#expected('a comparison, AND, OR or the end');
    if (this.#valuesUsed < this.#values.length) {
      throw this.#error(`it has ${this.#valuesUsed} ? for ${this.#values.length} values; write a bare ? for each`);
    }
    return expression;
  }

  get #next(): Token {
    return this.#tokens[this.#at];
  }

  #accept(text: string): boolean {
    const token = this.#next;
    const found = (token.kind === 'word' || token.kind === 'symbol') && token.text.toUpperCase() === text;
    if (found) this.#at++;
    return found;
  }

  #expect(text: string): void {
    if (!this.#accept(text)) throw this.#expected(text);
  }

  #error(reason: string, token = this.#next): RowraceError {
    return syntaxError(this.#source, token.start, reason);
  }

  #expected(what: string): RowraceError {
    const { kind, text } = this.#next;
    let advice = '';
    if (kind === 'symbol' && /^(?:&&|\|\|)$/.test(text)) advice = '; join conditions with AND and OR';
    else if (/^(?:[-+*/%([]|r?like|ilike|regexp)$/i.test(text)) advice = `; ${COMPUTE_ADVICE}`;
    else if (kind === 'word') advice = "; put a name with spaces in `backticks` and a string in 'quotes'";
    if (text === '-') advice += ", and write a date as '2024-01-31'";
    return this.#error(`expected ${what} but found ${kind === 'end' ? 'the end' : quote(text)}${advice}`);
  }

  #disjunction(depth: number): Expression {
    const alternatives: Expression[] = [];
    do {
      const operands = [this.#negation(depth)];
      while (this.#accept('AND')) operands.push(this.#negation(depth));
      alternatives.push(operands.length > 1 ? { op: 'and', operands } : operands[0]);
    } while (this.#accept('OR'));
    return alternatives.length > 1 ? { op: 'or', operands: alternatives } : alternatives[0];
  }

  #negation(depth: number): Expression {
    checkDepth(depth, MAX_PARENTHESES);
    if (this.#accept('NOT') || this.#accept('!')) return { op: 'not', operand: this.#negation(depth + 1) };
    if (!this.#accept('(')) return this.#condition();
    const inner = this.#disjunction(depth + 1);
    this.#expect(')');
    return inner;
  }

  #condition(): Expression {
    const left = this.#operand();
    const comparison = this.#next.kind === 'symbol' && COMPARISONS.get(this.#next.text);
    if (comparison) {
      this.#at++;
      return { op: 'compare', left, comparison, right: this.#operand() };
    }
    const is = this.#accept('IS');
    const negated = this.#accept('NOT');
    const test = is ? this.#identity(left) : this.#membership(left);
    if (test) return negated ? { op: 'not', operand: test } : test;
    if (negated) throw this.#expected('IN, BETWEEN or LIKE');
    return { op: 'compare', left, comparison: '=', right: TRUE };
  }

  #identity(left: Operand): Expression {
    if (this.#accept('NULL')) return { op: 'isNull', subject: left };
    for (const [word, right] of CONSTANTS) {
      if (this.#accept(word)) return { op: 'compare', left, comparison: '<=>', right };
    }
    if (!this.#accept('DISTINCT')) throw this.#expected('NULL, TRUE, FALSE or DISTINCT FROM');
    this.#expect('FROM');
    return { op: 'not', operand: { op: 'compare', left, comparison: '<=>', right: this.#operand() } };
  }

  #membership(left: Operand): Expression | undefined {
    if (this.#accept('IN')) return { op: 'in', subject: left, list: this.#list() };
    if (this.#accept('LIKE')) return { op: 'like', subject: left, pattern: this.#pattern() };
    if (!this.#accept('BETWEEN')) return undefined;
    const lower: Expression = { op: 'compare', left, comparison: '>=', right: this.#operand() };
    this.#expect('AND');
    return { op: 'and', operands: [lower, { op: 'compare', left, comparison: '<=', right: this.#operand() }] };
  }

  #list(): Operand[] {
    this.#expect('(');
    const list: Operand[] = [];
    if (this.#accept(')')) return list;
    do {
      const token = this.#next;
      const bound = this.#values[this.#valuesUsed];
      if ((Array.isArray(bound) || bound instanceof Set) && this.#accept('?')) {
        this.#valuesUsed++;
        for (const value of bound) list.push(this.#bound(value, token));
      } else {
        list.push(this.#operand());
      }
    } while (this.#accept(','));
    this.#expect(')');
    return list;
  }

  /** The pattern, rewritten so that its escape character is a backslash. */
  #pattern(): string | null {
    const token = this.#next;
    const pattern = this.#string();
    const escaper = this.#accept('ESCAPE') ? this.#string() : '\\';
    if (pattern === null || escaper === null) return null;
    if ([...escaper].length !== 1) throw this.#error('ESCAPE takes one character', this.#tokens[this.#at - 1]);
    let rewritten = '';
    let escaped = false;
    for (const character of pattern) {
      if (!escaped && character === escaper) {
        escaped = true;
        continue;
      }
      rewritten += character === '\\' || (escaped && '%_'.includes(character)) ? `\\${character}` : character;
      escaped = false;
    }
    if (escaped) throw this.#error('the pattern ends with its escape character; double it to match one', token);
    return rewritten;
  }

  #string(): string | null {
    const token = this.#next;
    const operand = this.#operand();
    if (operand.kind === 'string' || operand.kind === 'doubleQuoted') return operand.text;
    if (operand.kind === 'null') return null;
    throw this.#error("LIKE takes a string, such as 'abc%'", token);
  }

  #operand(): Operand {
    const token = this.#next;
    if (this.#accept('?')) {
      if (this.#valuesUsed === this.#values.length) throw this.#error('this ? has no value; pass one for each', token);
      return this.#bound(this.#values[this.#valuesUsed++], token);
    }
    const sign = this.#accept('-') || this.#accept('+') ? token.text : '';
    if (this.#next.kind === 'number') return { kind: 'number', text: sign + this.#tokens[this.#at++].text };
    if (sign) throw this.#expected('a number');
    if (token.kind === 'symbol' || token.kind === 'end' || (token.kind === 'word' && RESERVED.test(token.text))) {
      throw this.#expected('a column or a value');
    }
    this.#at++;
    if (token.kind === 'string') return { kind: 'string', text: token.text };
    if (token.kind === 'word') {
      const quoted = this.#next.kind === 'string' || this.#next.kind === 'doubleQuoted';
      if (quoted && TYPED_LITERAL.test(token.text)) return this.#typedLiteral(token.text.toUpperCase());
      const constant = CONSTANTS.get(token.text.toUpperCase());
      if (constant) return constant;
    }
    const parts = [token.text];
    while (this.#accept('.')) {
      if (!['word', 'backticked', 'doubleQuoted'].includes(this.#next.kind)) throw this.#expected('a name');
      parts.push(this.#tokens[this.#at++].text);
    }
    if (token.kind === 'doubleQuoted' && parts.length === 1) return { kind: 'doubleQuoted', text: token.text };
    return { kind: 'name', parts };
  }

  #typedLiteral(type: string): Literal {
    const token = this.#tokens[this.#at++];
    const { text } = token;
    const invalid = (example: string): never => {
      throw this.#error(`${quote(text)} is not valid here; write it like ${type} '${example}'`, token);
    };
    if (type === 'TIME') return { kind: 'time', nanos: parseTime(text, 'ns') ?? invalid('12:30:00') };
    if (type === 'DATE') {
      return { kind: 'instant', nanos: BigInt(parseDate(text) ?? invalid('2024-01-31')) * NANOS_PER_DAY };
    }
    if (type !== 'X') return { kind: 'instant', nanos: parseInstant(text) ?? invalid('2024-01-31 12:30:00') };
    if (text.length % 2 !== 0 || /[^0-9a-f]/i.test(text)) invalid('C0FFEE');
    return { kind: 'bytes', bytes: new Uint8Array(Buffer.from(text, 'hex')) };
  }

  #bound(value: unknown, token: Token): Literal {
    const literal = literalOf(value);
    if (literal) return literal;
    const allowed = 'a string, number, bigint, boolean, valid Date, Uint8Array or null; IN (?) also takes an array';
    throw this.#error(`value ${this.#valuesUsed} cannot be bound; pass ${allowed}`, token);
  }
}
