import { quote, RowraceError } from '../errors.js';
import type { Row } from './row.js';

export type CellReader = (index: number) => unknown;
export type RowReader = (index: number) => Row;
type Shape = (cells: CellReader[]) => RowReader;

const SHAPES_KEPT = 256;
/** Past this, V8 keeps an object as a dictionary however it is made. */
const MAX_COMPILED_NAMES = 1000;

const shapes = new Map<string, Shape>();

/** Makes objects whose property `names[k]` comes from `cells[k]`. */
export function objectReader(names: string[], cells: CellReader[]): RowReader {
  const key = JSON.stringify(names);
  let shape = shapes.get(key);
  if (!shape) {
    refuseRepeats(names);
    shape = compiledShape(names) ?? interpretedShape(names);
    if (shapes.size === SHAPES_KEPT) shapes.clear();
    shapes.set(key, shape);
  }
  return shape(cells);
}

function refuseRepeats(names: string[]): void {
  const seen = new Set<string>();
  const repeated = names.find((name) => seen.size === seen.add(name).size);
  if (repeated === undefined) return;
  const reason = `two columns are called ${quote(repeated)}, and an object can hold only one`;
  throw new RowraceError('BAD_SCHEMA', `${reason}; name them apart with .schema()`);
}

/**
 * An object literal, so that rows are born with their final shape and each column has a call site of its own.
 * Names enter the code only as JSON strings. Undefined where the process forbids code generation.
 */
function compiledShape(names: string[]): Shape | undefined {
  if (names.length > MAX_COMPILED_NAMES) return undefined;
  // In a literal, only a computed `__proto__` is an ordinary property.
  const keys = names.map((name) => (name === '__proto__' ? '["__proto__"]' : JSON.stringify(name)));
  const cells = names.map((_, k) => `const cell${k} = cells[${k}];`).join('');
  const properties = keys.map((key, k) => `${key}: cell${k}(index)`).join(',');
  try {
    return new Function('cells', `${cells} return (index) => ({${properties}});`) as Shape;
  } catch (error) {
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}

function interpretedShape(names: string[]): Shape {
  const template = Object.fromEntries(names.map((name) => [name, null]));
  return (cells) => (index) => {
    const row: Row = { ...template };
    for (let k = 0; k < names.length; k++) row[names[k]] = cells[k](index);
    return row;
  };
}
