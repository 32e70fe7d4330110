// A transform with no schema is typed by the values that it returns, and each task sees other values.
import { RowraceError } from '../errors.js';
import { formatType } from '../schema/ddl.js';
import { type Field, sameFields } from '../schema/types.js';
import { widenFields } from '../schema/widen.js';

export const SCHEMA_ADVICE = "settle the types in the transform's module, as in: export const schema = 'id BIGINT, …'";

/** The schema that holds the rows of both exactly. */
export function uniteFields(earlier: Field[], later: Field[]): Field[] {
  if (sameFields(earlier, later)) return earlier;
  try {
    return widenFields(earlier, later);
  } catch (error) {
    if (!(error instanceof RowraceError)) throw error;
    const { code, column } = error;
    const types = [earlier, later].flatMap((fields) => fields.filter(({ name }) => name === column));
    const [first, second] = types.map(({ type }) => formatType(type));
    const reason = `some rows give ${first} and others ${second}, and no type holds both`;
    throw new RowraceError(code, `${reason}; ${SCHEMA_ADVICE}`, { column });
  }
}
