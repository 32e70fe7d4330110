import { quote, RowraceError } from '../../errors.js';
import { formatDdl } from '../../schema/ddl.js';
import type { Field } from '../../schema/types.js';

export function checkOneString(fields: Field[], advice: string): void {
  if (fields.length === 1 && fields[0].type.kind === 'string') return;
  const found = fields.length === 0 ? 'none' : quote(formatDdl(fields));
  throw new RowraceError('BAD_SCHEMA', `the text format needs exactly one STRING column, not ${found}; ${advice}`);
}
