import pg from 'pg';

/** The caller's own client and pool, for the suite. */
export function pgHandles(url) {
  const lend = (handle) => ({ handle, ping: () => handle.query('SELECT 1'), close: () => handle.end() });
  return {
    async handle() {
      const client = new pg.Client(url);
      await client.connect();
      return lend(client);
    },
    pool: (max) => lend(new pg.Pool({ connectionString: url, max })),
  };
}
