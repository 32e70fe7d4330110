import { readdirSync } from 'node:fs';
import { RowraceError } from '#dist/errors.js';
import { caseOf } from './mutate.js';

const TARGETS = new URL('./targets/', import.meta.url);

export const targetNames = readdirSync(TARGETS).map((file) => file.replace(/\.js$/, ''));

/** Gives a function that runs one case, and tells whether it was read or refused. Any other outcome is thrown. */
export async function loadTarget(name) {
  const { default: target } = await import(new URL(`${name}.js`, TARGETS));
  const seeds = await target.seeds();
  return async (number) => {
    try {
      await target.run(caseOf(seeds, number));
      return 'read';
    } catch (error) {
      if (error instanceof RowraceError) return 'refused';
      throw error;
    }
  };
}
