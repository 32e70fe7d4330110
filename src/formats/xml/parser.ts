// Parses the text of one row into a tree, with saxes.
import { isUtf8 } from 'node:buffer';
import { SaxesParser } from 'saxes';
import { locate, printable, RowraceError } from '../../errors.js';
import { Entities, Unreadable } from './entities.js';
import type { Frame } from './frames.js';
import { fromLatin1 } from './markup.js';
import type { XmlReadOptions } from './options.js';

/** An element, an attribute, or a run of text between elements. */
export interface Item {
  /** The name of its column. */
  name: string;
  kind: 'element' | 'attribute' | 'text';
  /** Null for `nullValue`. For an element with children, it is the markup between its tags. */
  text: string | null;
  /** An element's attributes, children and text, in order. It is empty when there is nothing but text. */
  members: Item[];
  hasChildren: boolean;
}

export interface XmlRecord {
  frame: Frame;
  /** The row, or else why it could not be parsed. */
  row?: Item;
  fault?: string;
}

/** An item takes far more memory than `<a/>` does, so the limit on a row's size also counts them. */
const BYTES_PER_ITEM = 64;
const MIN_ITEMS = 1000;
const NO_MEMBERS: Item[] = [];
const NOT_ASCII = /[\x80-\xff]/;

/** XML's own space, which leaves out the no-break space that `trim` would take. */
function isSpace(text: string, at: number): boolean {
  return text.charCodeAt(at) <= 0x20;
}

export function trimSpace(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && isSpace(text, start)) start++;
  while (end > start && isSpace(text, end - 1)) end--;
  return text.slice(start, end);
}

function leaf(name: string, kind: Item['kind'], text: string | null): Item {
  return { name, kind, text, members: NO_MEMBERS, hasChildren: false };
}

/** What an item gives a struct or a map. Plain text is its one member, `valueTag`. */
export function membersOf(item: Item, valueTag: string): Item[] {
  if (item.members.length > 0 || item.text === null || trimSpace(item.text) === '') return item.members;
  return [leaf(valueTag, 'text', item.text)];
}

export class RowParser {
  readonly #options: XmlReadOptions;
  readonly #entities: Entities;
  #saxes: SaxesParser | undefined;
  #source = '';
  /** The parser's position at the start of `#source`. */
  #origin = 0;
  #open: Item[] = [];
  /** Where the content of each open element starts. */
  #starts: number[] = [];
  /** The text since the last tag. Comments and CDATA sections do not break it. */
  #run = '';
  #row: Item | undefined;
  #items = 0;

  constructor(options: XmlReadOptions) {
    this.#options = options;
    this.#entities = new Entities(options.maxEntityExpansion);
  }

  declare(doctype: Frame): void {
    this.#entities.declare(fromLatin1(doctype.text));
    this.#reset();
  }

  parse(frame: Frame): XmlRecord {
    if (frame.kind === 'cutShort') return { frame, fault: 'the document ends before all its markup is closed' };
    try {
      return { frame, row: this.#parseRow(frame.text) };
    } catch (error) {
      this.#reset();
      if (error instanceof Unreadable) return { frame, fault: error.message };
      throw locate(error, { line: frame.line });
    }
  }

  #reset(): void {
    [this.#saxes, this.#origin, this.#open, this.#starts, this.#run] = [undefined, 0, [], [], ''];
  }

  #parseRow(latin1: string): Item {
    const bytes = NOT_ASCII.test(latin1) ? Buffer.from(latin1, 'latin1') : undefined;
    if (bytes && !isUtf8(bytes))
      throw new Unreadable('the row is not valid UTF-8; name its character set with option encoding');
    this.#source = bytes?.toString() ?? latin1;
    this.#row = undefined;
    this.#items = 0;
    this.#entities.earn(latin1.length);
    this.#saxes ??= this.#createSaxes();
    this.#saxes.write(this.#source);
    this.#origin += this.#source.length;
    if (this.#row && this.#open.length === 0) return this.#row;
    throw new Unreadable('the row is not well-formed XML: a tag or comment is not closed, or an & is not escaped');
  }

  #createSaxes(): SaxesParser {
    const saxes = new SaxesParser({ fragment: true, position: false, xmlns: false });
    const addText = (text: string): void => {
      this.#run += text;
    };
    saxes.on('error', ({ message }) => {
      throw new Unreadable(`the row is not well-formed XML: ${printable(message.slice(0, 200).replace(/\.$/, ''))}`);
    });
    saxes.on('text', addText);
    saxes.on('cdata', addText);
    saxes.on('opentag', ({ name, attributes }) => this.#openElement(name, attributes, saxes.position - this.#origin));
    saxes.on('closetag', () => this.#closeElement(saxes.position - this.#origin));
    if (!this.#entities.isEmpty)
      saxes.ENTITIES = new Proxy({}, { get: (_, name) => this.#entities.resolve(String(name)) });
    return saxes;
  }

  #columnName(name: string): string {
    return this.#options.ignoreNamespace ? name.slice(name.indexOf(':') + 1) : name;
  }

  #value(text: string): string | null {
    const value = this.#options.ignoreSurroundingSpaces ? trimSpace(text) : text;
    return value === this.#options.nullValue ? null : value;
  }

  #add(parent: Item, member: Item): void {
    if (++this.#items > MIN_ITEMS + this.#options.maxRecordBytes / BYTES_PER_ITEM) {
      const advice = 'name a smaller element with option rowTag, or raise option maxRecordBytes';
      throw new RowraceError(
        'LIMIT_EXCEEDED',
        `a row has more than ${this.#items - 1} elements and attributes; ${advice}`,
      );
    }
    if (parent.members === NO_MEMBERS) parent.members = [member];
    else parent.members.push(member);
  }

  #endRun(parent: Item): void {
    if (trimSpace(this.#run) !== '') this.#add(parent, leaf(this.#options.valueTag, 'text', this.#value(this.#run)));
  }

  #openElement(name: string, attributes: Record<string, string>, position: number): void {
    const { attributePrefix, excludeAttribute, maxNestingDepth } = this.#options;
    const element = leaf(this.#columnName(name), 'element', null);
    const depth = this.#open.length;
    if (depth >= maxNestingDepth) {
      throw new Unreadable(`the row is nested more than ${maxNestingDepth} deep; raise option maxNestingDepth`);
    }
    if (depth > 0) {
      const parent = this.#open[depth - 1];
      this.#endRun(parent);
      this.#add(parent, element);
      parent.hasChildren = true;
    }
    if (!excludeAttribute) {
      for (const key in attributes) {
        this.#add(element, leaf(attributePrefix + this.#columnName(key), 'attribute', this.#value(attributes[key])));
      }
    }
    this.#open.push(element);
    this.#starts.push(position);
    this.#run = '';
  }

  #closeElement(position: number): void {
    const element = this.#open.pop() as Item;
    const start = this.#starts.pop() as number;
    if (element.members.length > 0) this.#endRun(element);
    const source = this.#source;
    element.text = this.#value(
      element.hasChildren ? source.slice(start, source.lastIndexOf('<', position - 1)) : this.#run,
    );
    this.#run = '';
    if (this.#open.length === 0) this.#row = element;
  }
}
