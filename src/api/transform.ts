// A transform as a module, which the command line and a cluster's tasks can load.
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { RowraceError } from '../errors.js';
import type { RowMapper } from '../rows/mapper.js';
import { fieldsOfSchema, type SchemaInput } from '../schema/input.js';
import type { Field } from '../schema/types.js';
import { urlOfModule } from './registry.js';

interface TransformModule {
  url: string;
  mapper: RowMapper;
  /** The module's export `schema`, which types the rows that it gives, as it is and as fields. */
  schema?: SchemaInput;
  fields?: Field[];
}

export async function loadTransform(module: string | URL): Promise<TransformModule> {
  if (typeof module !== 'string' && !(module instanceof URL)) {
    const reason = 'a function cannot be sent to other machines, so a transform is the path of a module';
    throw new RowraceError('BAD_USAGE', `${reason}; make the function its default export`);
  }
  const url = urlOfModule(module);
  const path = url.startsWith('file:') ? fileURLToPath(url) : undefined;
  if (path !== undefined && !existsSync(path)) {
    throw new RowraceError('NOT_FOUND', "there is no such file; check the transform's path", { path });
  }
  const { default: mapper, schema } = await import(url);
  if (typeof mapper === 'function') return { url, mapper, schema, fields: schema && fieldsOfSchema(schema) };
  const reason = 'a transform needs a function as its default export, such as: export default (row) => row';
  throw new RowraceError('BAD_USAGE', reason, { path });
}
