// What the test servers share: a port, an unprivileged user, and a process that cannot outlive this one.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

const NOBODY = 65_534;

/** Spawn options under which a server that refuses to be root can run. */
export const unprivileged = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A new directory that the unprivileged user owns. */
export function serverDirectory(name) {
  const directory = mkdtempSync(join(tmpdir(), `rowrace-${name}-`));
  if (unprivileged.uid) chownSync(directory, NOBODY, NOBODY);
  return directory;
}

// Standard input closes however this process ends, even by SIGKILL. The shell then stops the server and tidies up.
const SUPERVISOR = `
  directory=$1 signal=$2; shift 2
  exec 3<&0
  "$@" 3<&- & server=$!
  { read -r _ <&3; kill -s "$signal" $server; } >/dev/null 2>&1 &
  wait $server
  rm -rf "$directory"`;

/**
 * Runs `command` until the returned function is called or this process ends, and then removes `directory`.
 * Resolves once `probe` does.
 */
export async function superviseServer({ command, directory, signal = 'TERM', probe, user = unprivileged, env }) {
  const child = spawn('sh', ['-c', SUPERVISOR, 'sh', directory, signal, ...command], {
    ...user,
    env,
    cwd: directory,
    detached: true,
  });
  let log = '';
  for (const output of [child.stdout, child.stderr]) output.on('data', (text) => (log = (log + text).slice(-4000)));
  const exited = once(child, 'exit');
  const stop = async () => {
    child.stdin.destroy();
    await exited;
  };
  for (const deadline = Date.now() + 240_000; ; await setTimeout(50)) {
    try {
      await probe();
      return stop;
    } catch (cause) {
      if (child.exitCode === null && Date.now() < deadline) continue;
      await stop();
      throw new Error(`${command[0]} did not start:\n${log}`, { cause });
    }
  }
}
