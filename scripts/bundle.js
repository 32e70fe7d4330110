// Joins the compiled modules into the few files of dist/bundle/, which are what the package runs. Node takes about half
// a millisecond to load a module, on each thread, and a small job needs 160 of them.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, isAbsolute, join, posix, relative, resolve, sep } from 'node:path';
import { build } from 'rolldown';

const DIST = resolve(import.meta.dirname, '../dist');
const BUNDLE = join(DIST, 'bundle');

/** A file that a module finds beside itself: a worker, a format's reader, a kernel. */
const NEIGHBOUR = /new URL\((['`])(\.[^'`]*)\1, import\.meta\.url\)/g;

/**
 * Each group is one file, with the modules that its roots import and that no earlier group has. What they load on demand
 * is split by the bundler. The first three are all that a worker needs besides its format.
 */
const GROUPS = {
  pool: ['backpressure/pool'],
  threads: [
    'streams/decode/block-job',
    'streams/encode-job',
    'sources/part-job',
    'wasm/kernel',
    'columns/conform',
    'formats/columnar/errors',
  ],
  formats: [
    'api/registry',
    'filter/statistics',
    'filter/inspect',
    'codecs/streams',
    'columns/arrow/types',
    'schema/datetime/text',
    'schema/decimal',
  ],
  core: ['index', 'streams/decode/block-decoder'],
  command: ['cli/program', 'cli/session', 'cli/convert'],
  parse: ['formats/parse/strings'],
  print: ['formats/print/records', 'formats/print/json'],
};

const slashed = (path) => path.split(sep).join(posix.sep);
const nameOf = (file) => slashed(relative(DIST, file)).replace(/\.js$/, '').replaceAll('/', '-');

function groupsOfModules() {
  const groups = new Map();
  const claim = (file, group) => {
    if (groups.has(file)) return;
    groups.set(file, group);
    for (const [, path] of readFileSync(file, 'utf8').matchAll(/ from '(\.[^']+)';$/gm)) {
      claim(join(dirname(file), path), group);
    }
  };
  for (const [group, roots] of Object.entries(GROUPS)) for (const root of roots) claim(join(DIST, `${root}.js`), group);
  return groups;
}

function neighbouringModules() {
  const modules = readdirSync(join(DIST, '../src'), { recursive: true }).filter((path) => /(?<!\.d)\.ts$/.test(path));
  return modules.flatMap((path) => {
    const file = join(DIST, path.replace(/ts$/, 'js'));
    const neighbours = [...readFileSync(file, 'utf8').matchAll(NEIGHBOUR)].map((match) =>
      join(dirname(file), match[2]),
    );
    return neighbours.filter((neighbour) => neighbour.endsWith('.js'));
  });
}

function relocateNeighbours(code, file) {
  return code.replace(NEIGHBOUR, (_, quote, path) => {
    const target = join(dirname(file), path);
    const moved = path.endsWith('.js') ? `./${nameOf(target)}.js` : slashed(relative(BUNDLE, target));
    return `new URL(${quote}${moved}${quote}, import.meta.url)`;
  });
}

/** `entries` are the public modules, by their paths in dist/. */
export async function bundle(entries) {
  const files = [...entries.map((entry) => join(DIST, entry)), ...neighbouringModules()];
  const groups = groupsOfModules();
  rmSync(BUNDLE, { recursive: true, force: true });
  await build({
    input: Object.fromEntries(files.map((file) => [nameOf(file), file])),
    external: (id) => !id.startsWith('.') && !isAbsolute(id),
    platform: 'node',
    checks: { ineffectiveDynamicImport: false, pluginTimings: false },
    preserveEntrySignatures: 'allow-extension',
    plugins: [{ name: 'neighbours', transform: relocateNeighbours }],
    output: {
      dir: BUNDLE,
      comments: false,
      keepNames: true,
      minifyInternalExports: false,
      codeSplitting: {
        groups: [{ debugName: 'groups', name: (id) => groups.get(id) ?? null }],
        includeDependenciesRecursively: false,
      },
    },
  });
}
