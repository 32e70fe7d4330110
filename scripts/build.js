// Builds dist/: a WebAssembly module for each kernels/NAME/index.ts, the TypeScript, and then its bundle.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { bundle } from './bundle.js';

process.chdir(resolve(import.meta.dirname, '..'));

const KERNEL_FLAGS = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--use', 'abort='];

function importedFiles(file, found = new Set()) {
  if (found.has(file)) return found;
  found.add(file);
  for (const [, path] of readFileSync(file, 'utf8').matchAll(/from '(\.[^']+)'/g)) {
    importedFiles(join(dirname(file), `${path}.ts`), found);
  }
  return found;
}

function isCurrent(output, entry) {
  if (!existsSync(output)) return false;
  const built = statSync(output).mtimeMs;
  return [...importedFiles(entry)].every((file) => statSync(file).mtimeMs < built);
}

async function buildKernel(name) {
  const entry = join('kernels', name, 'index.ts');
  const output = join('dist', 'wasm', `${name}.wasm`);
  if (!existsSync(entry) || isCurrent(output, entry)) return;
  const { default: asc } = await import('assemblyscript/asc');
  const { error } = await asc.main([entry, 'kernels/heap.ts', '-o', output, ...KERNEL_FLAGS], {
    stderr: process.stderr,
  });
  if (error) process.exitCode = 1;
}

function buildTypeScript() {
  const manifest = createRequire(import.meta.url).resolve('typescript/package.json');
  const tsc = join(dirname(manifest), JSON.parse(readFileSync(manifest, 'utf8')).bin.tsc);
  if (spawnSync(process.execPath, [tsc], { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}

mkdirSync(join('dist', 'wasm'), { recursive: true });
for (const name of readdirSync('kernels')) await buildKernel(name);
buildTypeScript();
cpSync('src/cluster/driver.py', 'dist/cluster/driver.py');
if (!process.exitCode) {
  const { exports, bin } = JSON.parse(readFileSync('package.json', 'utf8'));
  const entries = Object.values(exports).flatMap(
    ({ types }) => types?.replace(/^.\/dist\/(.*)\.d\.ts$/, '$1.js') ?? [],
  );
  await bundle([...entries, 'cli/main.js']);
  chmodSync(bin.rowrace, 0o755);
}
