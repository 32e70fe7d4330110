import { loadSqlite } from '#dist/databases/jdbc/sqlite/engine.js';

/** The version of better-sqlite3 that suits this Node. */
export const Sqlite = loadSqlite();
