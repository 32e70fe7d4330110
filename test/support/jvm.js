// Runs a server that is written in Java, small and quick to start.
import { once } from 'node:events';
import { connect } from 'node:net';
import { delimiter, join } from 'node:path';
import { superviseServer } from './servers.js';

export const LOOPBACK = '127.0.0.1';

/** The path of a one-file program in `java/`, which `java` compiles as it starts. */
export function javaProgram(name) {
  return join(import.meta.dirname, 'java', `${name}.java`);
}

export async function probePort(port) {
  const socket = connect(port, LOOPBACK);
  await once(socket, 'connect').finally(() => socket.destroy());
}

/**
 * Resolves, once `probe` does, to a function that kills the server as a crash would. `opens` are the packages of
 * the JDK, as `module/package`, whose insides it uses. It runs as this user, who can read Maven's cache.
 */
export function superviseJvm({ jars, heap, opens = [], properties = {}, main, directory, probe }) {
  const all = { 'java.io.tmpdir': directory, 'java.net.preferIPv4Stack': true, ...properties };
  const command = [
    ...['java', `-Xmx${heap}`, '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1', '-XX:-UsePerfData'],
    ...opens.map((name) => `--add-opens=${name}=ALL-UNNAMED`),
    ...Object.entries(all).map(([name, value]) => `-D${name}=${value}`),
    ...['-cp', [directory, ...jars].join(delimiter), ...main],
  ];
  return superviseServer({ command, directory, signal: 'KILL', probe, user: {} });
}
