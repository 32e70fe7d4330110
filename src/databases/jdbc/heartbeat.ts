import type { Duplex } from 'node:stream';

const INTERVAL_MS = 500;

/**
 * A paused socket does not see its server go, but a write to it then fails. So `message`, which the server must
 * ignore, is written while the socket is paused, until the returned function is called.
 */
export function startHeartbeat(socket: Duplex, message: Uint8Array): () => void {
  const timer = setInterval(() => {
    if (socket.isPaused() && socket.writable && socket.writableLength === 0) socket.write(message);
  }, INTERVAL_MS).unref();
  return () => clearInterval(timer);
}
