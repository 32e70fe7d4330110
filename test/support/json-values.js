import { expect } from 'vitest';

/** Checks a stored value of an inferred type against what `JSON.parse` made of the same text. */
export function expectParsed(value, type, parsed) {
  if (parsed === null || parsed === undefined) return expect(value).toBe(null);
  switch (type.kind) {
    case 'struct': {
      expect(type.fields.map(({ name }) => name)).toEqual(expect.arrayContaining(Object.keys(parsed)));
      for (const [i, { name, type: member }] of type.fields.entries()) {
        expectParsed(value[i], member, Object.hasOwn(parsed, name) ? parsed[name] : null);
      }
      return;
    }
    case 'array':
      expect(value).toHaveLength(parsed.length);
      for (const [i, item] of value.entries()) expectParsed(item, type.element.type, parsed[i]);
      return;
    case 'string':
      // A column of mixed kinds keeps the source text of what is not a string.
      return expect(typeof parsed === 'string' ? value : JSON.parse(value)).toEqual(parsed);
    case 'decimal':
      return expect(Number(`${value}e-${type.scale}`)).toBe(parsed);
    default:
      return expect(type.kind === 'int64' ? Number(value) : value).toBe(parsed);
  }
}
