// A standalone Spark cluster on loopback: a master and two workers with one core each.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort, superviseServer } from './servers.js';

export const WORKERS = 2;
const HOST = '127.0.0.1';
const QUICK_JVM = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC';
const SETTINGS = `
spark.ui.enabled false
spark.master.rest.enabled false
spark.driver.host ${HOST}
spark.driver.bindAddress ${HOST}
spark.driver.memory 512m
spark.executor.memory 512m
spark.driver.extraJavaOptions ${QUICK_JVM}
spark.executor.extraJavaOptions ${QUICK_JVM}
spark.scheduler.minRegisteredResourcesRatio 1
spark.cores.max ${WORKERS}
`;

async function accepts(port) {
  const socket = connect(port, HOST);
  await once(socket, 'connect');
  socket.destroy();
}

/** Gives the master's URL, the variables with which to submit to it, the workers' directories, and `stop`. */
export async function startSparkCluster() {
  const python = process.env.ROWRACE_PYTHON;
  const findHome = 'import importlib.util as u; print(u.find_spec("pyspark").submodule_search_locations[0])';
  const home = execFileSync(python, ['-c', findHome], { encoding: 'utf8' }).trim();
  const [masterDirectory, ...workerDirectories] = Array.from({ length: 1 + WORKERS }, () =>
    mkdtempSync(join(tmpdir(), 'rowrace-cluster-')),
  );
  writeFileSync(join(masterDirectory, 'spark-defaults.conf'), SETTINGS);
  const env = { SPARK_HOME: home, SPARK_CONF_DIR: masterDirectory, SPARK_LOCAL_IP: HOST, PYSPARK_PYTHON: python };

  // A master and a worker always serve a status page. SPARK_LOCAL_IP keeps it on loopback.
  const startDaemon = (name, directory, port, ...args) => {
    const own = { SPARK_DAEMON_MEMORY: '256m', SPARK_DAEMON_JAVA_OPTS: QUICK_JVM, SPARK_LOCAL_DIRS: directory };
    const address = ['--host', HOST, '--port', port, '--webui-port', 0].map(String);
    return superviseServer({
      command: [join(home, 'bin/spark-class'), `org.apache.spark.deploy.${name}`, ...address, ...args],
      directory,
      user: {},
      env: { ...process.env, ...env, ...own },
      probe: () => accepts(port),
    });
  };
  const stops = [];
  const stop = () => Promise.all(stops.map((each) => each()));
  try {
    const port = await freePort();
    const master = `spark://${HOST}:${port}`;
    stops.push(await startDaemon('master.Master', masterDirectory, port));
    for (const directory of workerDirectories) {
      const resources = ['--cores', '1', '--memory', '512m', '--work-dir', directory];
      stops.push(await startDaemon('worker.Worker', directory, await freePort(), ...resources, master));
    }
    return { master, env, workerDirectories, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
