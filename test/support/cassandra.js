// One node of Apache Cassandra, run from its Maven artifact.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LOOPBACK, probePort, superviseJvm } from './jvm.js';
import { mavenJars } from './maven.js';
import { freePort, serverDirectory } from './servers.js';

const OPENS = [
  ...['io', 'lang', 'lang.reflect', 'math', 'net', 'nio', 'util', 'util.concurrent', 'util.concurrent.atomic'].map(
    (name) => `java.base/java.${name}`,
  ),
  ...['jdk.internal.misc', 'jdk.internal.ref', 'sun.nio.ch'].map((name) => `java.base/${name}`),
  'java.management/com.sun.jmx.remote.security',
  'java.rmi/sun.rmi.registry',
  'jdk.management/com.sun.management.internal',
];

const LOGGING = `<configuration>
  <appender name="out" class="ch.qos.logback.core.ConsoleAppender"><encoder><pattern>%msg%n</pattern></encoder></appender>
  <root level="WARN"><appender-ref ref="out"/></root>
</configuration>`;

function settings(port, storagePort) {
  const seeds = [{ seeds: `${LOOPBACK}:${storagePort}` }];
  return {
    partitioner: 'org.apache.cassandra.dht.Murmur3Partitioner',
    endpoint_snitch: 'SimpleSnitch',
    seed_provider: [{ class_name: 'org.apache.cassandra.locator.SimpleSeedProvider', parameters: seeds }],
    listen_address: LOOPBACK,
    rpc_address: LOOPBACK,
    storage_port: storagePort,
    native_transport_port: port,
    num_tokens: 4,
    commitlog_sync: 'periodic',
    commitlog_sync_period: '60s',
    auto_snapshot: false,
    crypto_provider: [{ class_name: 'org.apache.cassandra.security.JREProvider' }],
    ...Object.fromEntries(['read_', 'range_', 'write_', ''].map((kind) => [`${kind}request_timeout`, '60s'])),
    native_transport_timeout: '60s',
  };
}

/** Starts a node on a free loopback port. It runs until `stop()` kills it, or until this process ends. */
export async function startCassandra() {
  const jars = await mavenJars(['org.apache.cassandra:cassandra-all:5.0.9']);
  const directory = serverDirectory('cassandra');
  const port = await freePort();
  writeFileSync(join(directory, 'cassandra.yaml'), JSON.stringify(settings(port, await freePort())));
  writeFileSync(join(directory, 'logback.xml'), LOGGING);
  const stop = await superviseJvm({
    jars,
    heap: '768m',
    opens: OPENS,
    properties: {
      'cassandra-foreground': true,
      'cassandra.storagedir': directory,
      'cassandra.skip_wait_for_gossip_to_settle': 0,
      'cassandra.ring_delay_ms': 0,
      'cassandra.unsafesystem': true,
    },
    main: [`-javaagent:${jars.find((jar) => /jamm-[^/]*$/.test(jar))}`, 'org.apache.cassandra.service.CassandraDaemon'],
    directory,
    probe: () => probePort(port),
  });
  return { url: `cassandra://${LOOPBACK}:${port}/shop`, host: LOOPBACK, port, stop };
}
