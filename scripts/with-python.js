// Runs a command with ROWRACE_PYTHON naming a Python that has pyarrow, and PySpark too after --spark.
// The virtual environment is kept outside the checkout, in the user's cache.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

const args = process.argv.slice(2);
const packages = ['pyarrow==26.0.1', 'tzdata', 'cramjam==2.14.0'];
if (args[0] === '--spark') {
  args.shift();
  packages.push('pyspark==4.1.1');
}

const environment = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'rowrace', 'python');
const python = join(environment, 'bin', 'python');
if (!existsSync(python)) execFileSync('python3', ['-m', 'venv', environment], { stdio: 'inherit' });
execFileSync(python, ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', ...packages], {
  stdio: 'inherit',
});

const { status } = spawnSync(args[0], args.slice(1), {
  stdio: 'inherit',
  env: { ...process.env, ROWRACE_PYTHON: python },
});
process.exitCode = status ?? 1;
