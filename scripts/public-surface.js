// Prints every name that programs may rely on, one to a line. test/project/surface.txt is its snapshot.
import { readFileSync } from 'node:fs';
import { Transform } from 'node:stream';
import { optionTables } from '#dist/api/options.js';
import { formats, sources } from '#dist/api/registry.js';
import { createProgram } from '#dist/cli/program.js';
import { read, write } from '#dist/index.js';

const textOf = (path) => readFileSync(new URL(`../${path}`, import.meta.url), 'utf8');

function exportedNames() {
  const entries = Object.entries(JSON.parse(textOf('package.json')).exports).filter(([, { types }]) => types);
  return entries.flatMap(([entry, { types }]) =>
    [...textOf(types).matchAll(/export (?:type )?\{([^}]*)\}|export (?:declare )?\w+ (\w+)/g)]
      .flatMap(([, list, name]) => name ?? list.split(',').flatMap((item) => /\w+(?=\s*$)/.exec(item)?.[0] ?? []))
      .map((name) => `rowrace${entry.slice(1)} exports ${name}`),
  );
}

/** The members that the declarations show, which leaves out the internal ones. */
function members(label, object, ...declarations) {
  const declared = declarations.map((path) => textOf(`dist/${path}.d.ts`)).join('\n');
  const names = [];
  for (let level = object; level && level !== Transform.prototype; level = Object.getPrototypeOf(level)) {
    names.push(...Object.getOwnPropertyNames(level));
  }
  const isPublic = (name) => new RegExp(`^ +(readonly |get )?${name}[(<:]`, 'm').test(declared);
  return names
    .filter((name) => /^[a-z]/.test(name) && name !== 'constructor' && isPublic(name))
    .map((name) => `${label}.${name}`);
}

function optionNames() {
  return [...formats, ...sources].flatMap((connector) =>
    ['read', 'write'].flatMap((direction) =>
      Object.entries(optionTables(connector, direction)).flatMap(([scope, table]) =>
        Object.entries(table)
          .flatMap(([name, { aliases = [] }]) => [name, ...aliases])
          .map((name) => `${direction} option of ${scope === 'own' ? connector.name : scope}: ${name}`),
      ),
    ),
  );
}

const names = [
  ...exportedNames(),
  ...members('read', read, 'api/read'),
  ...members('write', write, 'api/write'),
  ...members('source', read.load('any'), 'api/source', 'streams/stage'),
  ...members('sink', write.save('any'), 'api/sink', 'streams/stage'),
  ...[...textOf('dist/errors.d.ts').matchAll(/'([A-Z_]+)'/g)].map(([, code]) => `error code ${code}`),
  ...[...formats, ...sources].map(({ name }) => `format ${name}`),
  ...optionNames(),
  ...createProgram().commands.flatMap((command) =>
    command.options.flatMap(({ short, long }) =>
      [short ?? [], long].flat().map((flag) => `rowrace ${command.name()} ${flag}`),
    ),
  ),
];
console.log([...new Set(names)].sort().join('\n'));
