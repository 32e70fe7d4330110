import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import mysql from 'mysql2/promise';
import { installPackages } from './apt.js';
import { freePort, serverDirectory, superviseServer, unprivileged } from './servers.js';

const [USER, PASSWORD, DATABASE] = ['tester', 'open-sesame', 'shop'];

/** Installs Debian's MariaDB and starts it on a free loopback port, as `startPostgres` does. */
export async function startMariadb() {
  installPackages('mariadb-server');
  const directory = serverDirectory('mariadb');
  const common = ['--no-defaults', `--datadir=${join(directory, 'data')}`, '--innodb-log-file-size=16M'];
  await promisify(execFile)('mariadb-install-db', [...common, '--skip-test-db'], { ...unprivileged, cwd: directory });
  const setup = [
    `CREATE DATABASE ${DATABASE};`,
    `GRANT ALL ON *.* TO ${USER}@'127.0.0.1' IDENTIFIED BY '${PASSWORD}';`,
  ];
  writeFileSync(join(directory, 'setup.sql'), setup.join('\n'), { mode: 0o644 });

  const [host, port] = ['127.0.0.1', await freePort()];
  const url = `mysql://${USER}:${PASSWORD}@${host}:${port}/${DATABASE}`;
  const query = async (sql, values) => {
    const connection = await mysql.createConnection({ uri: url, multipleStatements: true, dateStrings: true });
    try {
      return (await connection.query(sql, values))[0];
    } finally {
      await connection.end();
    }
  };
  const command = [
    ...['/usr/sbin/mariadbd', ...common, `--bind-address=${host}`, `--port=${port}`, '--skip-name-resolve'],
    ...[`--socket=${join(directory, 'socket')}`, `--init-file=${join(directory, 'setup.sql')}`],
    ...['--character-set-server=utf8mb4', '--default-time-zone=+05:30', '--innodb-flush-log-at-trx-commit=0'],
  ];
  const stop = await superviseServer({ command, directory, signal: 'KILL', probe: () => query('SELECT 1') });
  return { url, host, port, user: USER, password: PASSWORD, database: DATABASE, query, stop };
}
