// The odbc package compiles against unixODBC, so it is installed in a cache and not with the other dependencies.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { installPackages } from './apt.js';

const PACKAGE = 'odbc@2.6.0';
const CACHE = join(homedir(), '.cache/rowrace/odbc');

function build() {
  mkdirSync(CACHE, { recursive: true });
  writeFileSync(join(CACHE, 'package.json'), '{ "private": true }');
  execFileSync('npm', ['install', '--ignore-scripts', '--prefix', CACHE, PACKAGE]);
  const prefix = join(process.execPath, '../..');
  const headers = existsSync(join(prefix, 'include/node/node_api.h')) ? [`--nodedir=${prefix}`] : [];
  execFileSync('npm', ['run', 'build', '--', ...headers], { cwd: join(CACHE, 'node_modules/odbc'), stdio: 'pipe' });
}

/** Installs unixODBC, three drivers and the odbc package, and lets this process find the package. */
export function installOdbc() {
  installPackages('unixodbc', 'unixodbc-dev', 'odbc-postgresql', 'libsqliteodbc', 'odbc-mariadb', 'g++', 'make');
  if (!existsSync(join(CACHE, 'node_modules/odbc/lib/bindings'))) build();
  process.env.NODE_PATH = join(CACHE, 'node_modules');
  Module._initPaths();
  return createRequire(import.meta.url)('odbc');
}
