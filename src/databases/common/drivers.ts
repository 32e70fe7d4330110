import { createRequire } from 'node:module';
import { RowraceError } from '../../errors.js';

/** Loads a package that an install may lack. `purpose` completes "… needs the package". */
export function loadDriver<Driver>(name: string, purpose: string): Driver {
  try {
    return createRequire(import.meta.url)(name);
  } catch (cause) {
    throw new RowraceError('MISSING_DEPENDENCY', `${purpose} needs the package ${name}; run: npm install ${name}`, {
      cause,
    });
  }
}
