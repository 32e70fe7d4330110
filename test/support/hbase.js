// Apache HBase and its REST gateway in one process, run from their Maven artifacts.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { javaProgram, LOOPBACK, probePort, superviseJvm } from './jvm.js';
import { mavenJars } from './maven.js';
import { freePort, serverDirectory } from './servers.js';

const OPENS = ['java.lang', 'java.lang.reflect', 'java.nio', 'java.util', 'jdk.internal.misc', 'sun.nio.ch'];

const UNWANTED = [
  // Hadoop's old servlet classes would hide those that the gateway needs.
  'javax.servlet:servlet-api',
  'org.mortbay.jetty:*',
  // These serve only jobs and status pages.
  'org.apache.hbase:hbase-mapreduce',
  'org.glassfish.web:*',
  'org.glassfish:*',
  'jdk.tools:*',
];

const LOGGING = `log4j.rootLogger=WARN,out
log4j.appender.out=org.apache.log4j.ConsoleAppender
log4j.appender.out.layout=org.apache.log4j.SimpleLayout`;

/** An empty table that every server starts with, in four regions. */
export const SPLIT_TABLE = { name: 'regions', family: 'd', splitKeys: ['g', 'n', 't'] };

async function siteFile(directory, port) {
  const settings = {
    'hbase.tmp.dir': directory,
    'hbase.unsafe.stream.capability.enforce': false,
    'hbase.wal.provider': 'filesystem',
    'hbase.zookeeper.quorum': LOOPBACK,
    'hbase.zookeeper.property.clientPort': await freePort(),
    'hbase.master.hostname': 'localhost',
    'hbase.master.ipc.address': LOOPBACK,
    'hbase.master.port': 0,
    'hbase.master.info.port': -1,
    'hbase.master.wait.on.regionservers.interval': 100,
    'hbase.master.wait.on.regionservers.maxtostart': 1,
    'hbase.unsafe.regionserver.hostname': 'localhost',
    'hbase.regionserver.ipc.address': LOOPBACK,
    'hbase.regionserver.port': 0,
    'hbase.regionserver.info.port': -1,
    'hbase.procedure.remote.dispatcher.delay.msec': 5,
    'hbase.client.pause': 20,
    'hbase.client.retries.number': 50,
    'hbase.rest.host': LOOPBACK,
    'hbase.rest.port': port,
    'hbase.rest.info.port': -1,
  };
  const properties = Object.entries(settings).map(
    ([name, value]) => `<property><name>${name}</name><value>${value}</value></property>`,
  );
  return `<configuration>${properties.join('\n')}</configuration>`;
}

/** Starts a cluster on free loopback ports. It runs until `stop()` kills it, or until this process ends. */
export async function startHbase() {
  const jars = await mavenJars(['org.apache.hbase:hbase-rest:2.6.1'], { without: UNWANTED });
  const directory = serverDirectory('hbase');
  const port = await freePort();
  writeFileSync(join(directory, 'hbase-site.xml'), await siteFile(directory, port));
  writeFileSync(join(directory, 'log4j.properties'), LOGGING);
  const stop = await superviseJvm({
    jars,
    heap: '768m',
    opens: OPENS.map((name) => `java.base/${name}`),
    main: [javaProgram('HBase'), SPLIT_TABLE.name, SPLIT_TABLE.family, SPLIT_TABLE.splitKeys.join(',')],
    directory,
    probe: () => probePort(port),
  });
  return { url: `hbase://${LOOPBACK}:${port}`, httpUrl: `http://${LOOPBACK}:${port}`, stop };
}
