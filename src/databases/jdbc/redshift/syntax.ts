import { standardType } from '../create-table.js';
import type { Syntax } from '../dialect.js';
import { postgresSyntax } from '../postgres/syntax.js';

/** Its TEXT is only VARCHAR(256). */
const LONGEST_TEXT = 'VARCHAR(65535)';

export const redshiftSyntax: Syntax = {
  ...postgresSyntax,
  // Whether a backslash escapes depends on the cluster, and there is no E'…' to settle it.
  literal(value, type) {
    const literal = postgresSyntax.literal(value, type);
    return literal?.includes('\\') ? undefined : literal;
  },
  columnType: (type) =>
    standardType(type, {
      float32: 'REAL',
      string: LONGEST_TEXT,
      binary: 'VARBYTE(1024000)',
      uuid: 'CHAR(36)',
      time: 'TIME',
      timestamp: 'TIMESTAMP',
      instant: 'TIMESTAMPTZ',
      json: LONGEST_TEXT,
    }),
};
