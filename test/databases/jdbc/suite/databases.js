// What the suite needs to know of each database, whichever driver reaches it.
import { Sqlite } from '../../../support/sqlite.js';

const OTHER_BACKENDS = "FROM pg_stat_activity WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()";

export async function postgresFacts(server) {
  await server.query(
    "CREATE COLLATION IF NOT EXISTS caseless (provider = icu, locale = 'und@colStrength=primary', deterministic = false)",
  );
  return {
    ...server,
    caseless: 'TEXT COLLATE caseless',
    endless: "SELECT generate_series(1, 2000000000) AS id, repeat('x', 200) AS name",
    sleeping: 'SELECT 1 AS id FROM pg_sleep(600)',
    tables: async () =>
      (await server.query("SELECT tablename FROM pg_tables WHERE schemaname = 'public' ORDER BY 1")).map(
        (row) => row.tablename,
      ),
    connections: async () => (await server.query(`SELECT pid ${OTHER_BACKENDS}`)).length,
    kill: () =>
      server.query(`SELECT pg_terminate_backend(pid) ${OTHER_BACKENDS} AND query NOT LIKE '%pg_stat_activity%'`),
  };
}

export function mariadbFacts(server) {
  const others = () =>
    server.query("SELECT id FROM information_schema.processlist WHERE id <> CONNECTION_ID() AND user = 'tester'");
  return {
    ...server,
    caseless: 'VARCHAR(40) COLLATE utf8mb4_general_ci',
    endless: "SELECT seq AS id, REPEAT('x', 200) AS name FROM seq_1_to_2000000000",
    sleeping: 'SELECT SLEEP(600) AS id',
    tables: async () => (await server.query('SHOW TABLES')).flatMap(Object.values).sort(),
    connections: async () => (await others()).length,
    kill: async () => Promise.allSettled((await others()).map(({ id }) => server.query(`KILL ${id}`))),
  };
}

export function sqliteFacts(path) {
  const query = async (sql) => {
    const database = new Sqlite(path);
    try {
      return sql.startsWith('SELECT') ? database.prepare(sql).all() : database.exec(sql) && [];
    } finally {
      database.close();
    }
  };
  new Sqlite(path).close();
  return {
    url: `jdbc:sqlite:${path}`,
    query,
    caseless: 'TEXT COLLATE NOCASE',
    endless: 'SELECT a.id, b.name FROM source a, source b, source c',
    tables: async () =>
      (await query("SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY 1")).map(({ name }) => name),
  };
}
