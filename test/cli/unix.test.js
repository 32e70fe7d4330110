import { execFile, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { describe, expect, test, vi } from 'vitest';
import { progressLine } from '#dist/cli/progress.js';
import { CLI, startCli } from '../support/cli.js';
import { scratchFile } from '../support/files.js';

const LINES = '{"id":1,"name":"some text"}\n'.repeat(10_000);

function* endless() {
  for (;;) yield LINES;
}

test('a reader that has seen enough ends an endless run quietly', async () => {
  const child = startCli(['convert', '-', '-']);
  Readable.from(endless()).pipe(child.stdin);
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect(await Promise.all([once(child, 'exit'), text(child.stderr)])).toEqual([[0, null], '']);
});

test('--limit ends while stdin is held open', async () => {
  const child = startCli(['convert', '-', '-', '--limit', '1']);
  child.stdin.write('{"a":1}\n{"a":2}\n');
  expect(await Promise.all([once(child, 'exit'), text(child.stdout)])).toEqual([[0, null], '{"a":1}\n']);
});

test('a slow reader gets every byte', async () => {
  const child = startCli(['convert', scratchFile('a.json', LINES.repeat(3)), '-']);
  let received = '';
  for await (const chunk of child.stdout) received += await sleep(30, chunk);
  expect(received).toBe(LINES.repeat(3));
});

test.each([
  ['JSON', '{"id":1}\n', '{"id":2}\n'],
  ['CSV', 'id\n1\n', '2\n'],
])('with stdin held open, each %s record appears by itself', async (_, first, second) => {
  const child = startCli(['convert', '-', '-']);
  child.stdin.write(first);
  expect(String(await once(child.stdout, 'data'))).toBe('{"id":1}\n');
  child.stdin.write(second);
  expect(String(await once(child.stdout, 'data'))).toBe('{"id":2}\n');
  child.stdin.end();
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test.each(['SIGINT', 'SIGTERM'])('%s cleans up, keeps the old file, and ends by that signal', async (signal) => {
  const path = scratchFile('out.json', 'old');
  const child = startCli(['convert', '-', path, '--mode', 'overwrite']);
  child.stdin.write(LINES);
  await vi.waitFor(() => expect(readdirSync(dirname(path))).toHaveLength(2), 60_000);
  child.kill(signal);
  expect(await Promise.all([once(child, 'exit'), text(child.stderr)])).toEqual([[null, signal], '']);
  expect([readdirSync(dirname(path)), readFileSync(path, 'utf8')]).toEqual([['out.json'], 'old']);
});

test('the progress line has the percent, the rate and the time left, and fits', () => {
  const progress = { phase: 'reading', rows: 1_500_000, bytes: 25, totalBytes: 100 };
  expect(progressLine(progress, 2, 79)).toMatch(/^ 25% ▕█{5}▊ {17}▏ 1,500,000 rows {2}750k rows\/s {2}6\.0 s left$/);
  expect(progressLine(progress, 2, 30)).toHaveLength(30);
});

// util-linux's script gives a command a terminal.
const hasScript = spawnSync('script', ['-qec', 'true', '/dev/null']).status === 0;

describe.runIf(hasScript)('on a terminal', () => {
  async function onTerminal(command, env = {}) {
    const cwd = dirname(scratchFile('a.json', `${LINES}{"id":2,"name":"${'wide '.repeat(30)}"}\n`));
    const line = `stty cols 60; "${process.execPath}" "${CLI}" ${command}`;
    const options = { cwd, env: { PATH: process.env.PATH, TERM: 'xterm', ...env } };
    return (await promisify(execFile)('script', ['-qec', line, '/dev/null'], options).catch((error) => error)).stdout;
  }

  test('progress gives way to a one-line summary, unless it is quiet', async () => {
    const shown = await onTerminal('convert a.json a.parquet');
    expect(shown).toContain('100%');
    expect(shown.split('\x1b[K').at(-1)).toMatch(/^Wrote 10,001 rows, [\d.]+ K?B in .* rows\/s\)\r\n$/);
    expect(await onTerminal('convert a.json a.parquet --quiet')).toBe('');
  });

  test('binary output is refused, in colour unless NO_COLOR is set', async () => {
    expect(await onTerminal('convert a.json - --to parquet')).toContain('\x1b[31mrowrace:\x1b[0m binary output is not');
    expect(await onTerminal('convert a.json - --to parquet', { NO_COLOR: '1' })).toMatch(/^rowrace: binary output/);
  });

  test('show fits the width', async () => {
    const lines = (await onTerminal('show a.json --where id=2 --quiet')).trimEnd().split('\r\n');
    expect(lines.map(({ length }) => length)).toEqual([60, 60, 60, 60, 60]);
  });
});
