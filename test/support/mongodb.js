// mongo-java-server, an independent implementation of MongoDB's protocol. No package registry has MongoDB itself.
import { javaProgram, LOOPBACK, probePort, superviseJvm } from './jvm.js';
import { mavenJars } from './maven.js';
import { freePort, serverDirectory } from './servers.js';

/** Starts a server on a free loopback port. It runs until `stop()` kills it, or until this process ends. */
export async function startMongodb() {
  const jars = await mavenJars(['de.bwaldvogel:mongo-java-server:1.47.0']);
  const port = await freePort();
  const stop = await superviseJvm({
    jars,
    heap: '1g',
    main: [javaProgram('Mongo'), LOOPBACK, port],
    directory: serverDirectory('mongodb'),
    probe: () => probePort(port),
  });
  return { url: `mongodb://${LOOPBACK}:${port}/shop`, stop };
}
