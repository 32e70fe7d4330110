// Prints the values of columns as elements and attributes.
import type { Column } from '../../columns/batch.js';
import { isNull, valueReader } from '../../columns/scalar.js';
import { locate, quote, RowraceError } from '../../errors.js';
import { stringReader } from '../../rows/strings.js';
import { childFields, type DataType, isNested } from '../../schema/types.js';
import { columnPrinter } from '../print/column.js';
import { escapeAttribute, escapeText, isName } from './escape.js';
import type { XmlWriteOptions } from './options.js';

/** What an element is given by its members. */
interface Content {
  attributes: string;
  texts: string[];
  children: string[];
}

/** Prints a value as one element. `margin` is the line break and indentation of its own line. */
type ElementPrinter = (index: number, name: string, margin: string) => string;
/** Adds a value to its parent's content under `name`. `margin` is that of the children. */
type MemberPrinter = (index: number, name: string, role: Role, content: Content, margin: string) => void;
type Role = 'attribute' | 'text' | 'element';

/** What the member `name` becomes, and the name that it has there. */
export function placeOf(name: string, type: DataType, options: XmlWriteOptions): [Role, string] {
  const { attributePrefix, valueTag } = options;
  if (name === valueTag && !isNested(type.kind === 'array' ? type.element.type : type)) return ['text', name];
  const attribute = name.slice(attributePrefix.length);
  const isAttribute = attributePrefix !== '' && name.startsWith(attributePrefix) && !isNested(type);
  return isAttribute && isName(attribute, options.validateName) ? ['attribute', attribute] : ['element', name];
}

function textReader(column: Column, options: XmlWriteOptions): (index: number) => string | undefined {
  const { kind } = column.type;
  if (kind === 'binary' || kind === 'fixedBinary') {
    const read = valueReader(column);
    return (index) =>
      isNull(column, index) ? options.nullValue : Buffer.from(read(index) as Uint8Array).toString('base64');
  }
  const read = stringReader(kind === 'string' ? column : columnPrinter(column.type, options)(column));
  return (index) => (isNull(column, index) ? options.nullValue : (read(index) as string));
}

function textElement(name: string, text: string | undefined): string {
  return text ? `<${name}>${escapeText(text)}</${name}>` : `<${name}/>`;
}

/** Texts go between the children, which keeps them apart. */
function assemble(name: string, { attributes, texts, children }: Content, margin: string, inner: string): string {
  if (texts.length > children.length + 1) {
    const reason = 'an element has more texts than its children can keep apart; choose another option valueTag';
    throw new RowraceError('BAD_VALUE', reason);
  }
  if (texts.length + children.length === 0) return `<${name}${attributes}/>`;
  let body = texts[0] ?? '';
  for (let i = 0; i < children.length; i++)
    body += texts.length > 0 ? children[i] + (texts[i + 1] ?? '') : inner + children[i];
  return `<${name}${attributes}>${body}${texts.length > 0 ? '' : margin}</${name}>`;
}

function memberPrinter(column: Column, options: XmlWriteOptions): MemberPrinter {
  const { type, offsets, children } = column;
  if (type.kind === 'array' && offsets) {
    const printElement = elementPrinter(children[0], options);
    const readText = isNested(type.element.type) ? undefined : textReader(children[0], options);
    return (index, name, role, content, margin) => {
      for (let at = offsets[index]; at < offsets[index + 1]; at++) {
        if (role === 'text') content.texts.push(escapeText(readText?.(at) ?? ''));
        else content.children.push(printElement(at, name, margin));
      }
    };
  }
  if (isNested(type)) {
    const print = elementPrinter(column, options);
    return (index, name, _, content, margin) => {
      if (!isNull(column, index) || options.nullValue !== undefined) content.children.push(print(index, name, margin));
    };
  }
  const read = textReader(column, options);
  return (index, name, role, content) => {
    const text = read(index);
    if (text === undefined) return;
    if (role === 'attribute') content.attributes += ` ${name}="${escapeAttribute(text)}"`;
    else if (role === 'text') content.texts.push(escapeText(text));
    else content.children.push(textElement(name, text));
  };
}

type ContentPrinter = (index: number, content: Content, margin: string) => void;

function structContent({ type, children }: Column, options: XmlWriteOptions): ContentPrinter {
  const members = childFields(type).map(({ name, type: memberType }, position) => {
    const [role, written] = placeOf(name, memberType, options);
    return { name, role, written, print: memberPrinter(children[position], options) };
  });
  return (index, content, margin) => {
    for (const { name, role, written, print } of members) {
      try {
        print(index, written, role, content, margin);
      } catch (error) {
        throw locate(error, { column: name });
      }
    }
  };
}

function mapContent({ offsets, children: [keys, values] }: Column, options: XmlWriteOptions): ContentPrinter {
  const [readKey, print] = [textReader(keys, options), memberPrinter(values, options)];
  const bounds = offsets as Int32Array;
  return (index, content, margin) => {
    const seen = new Set<string>();
    for (let at = bounds[index]; at < bounds[index + 1]; at++) {
      const key = readKey(at) as string;
      // An attribute cannot come twice.
      const [role, name] = seen.has(key) ? (['element', key] as const) : placeOf(key, values.type, options);
      seen.add(key);
      if (role === 'element' && !isName(name, options.validateName)) {
        throw new RowraceError(
          'BAD_VALUE',
          `the map key ${quote(key)} cannot name an element; write the map as an ARRAY of STRUCT`,
        );
      }
      print(at, name, role, content, margin);
    }
  };
}

function contentPrinter(column: Column, options: XmlWriteOptions): ContentPrinter {
  if (column.type.kind === 'struct') return structContent(column, options);
  if (column.type.kind === 'map') return mapContent(column, options);
  const print = memberPrinter(column, options);
  return (index, content, margin) => print(index, options.arrayElementName, 'element', content, margin);
}

/** A null is an empty element, unless there is a `nullValue`. */
export function elementPrinter(column: Column, options: XmlWriteOptions): ElementPrinter {
  if (!isNested(column.type)) {
    const read = textReader(column, options);
    return (index, name) => textElement(name, read(index));
  }
  const fill = contentPrinter(column, options);
  return (index, name, margin) => {
    if (isNull(column, index)) return textElement(name, options.nullValue);
    const content: Content = { attributes: '', texts: [], children: [] };
    const inner = margin + options.indent;
    fill(index, content, inner);
    return assemble(name, content, margin, inner);
  };
}
