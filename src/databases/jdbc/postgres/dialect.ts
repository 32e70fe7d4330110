import type { OpenDatabase } from '../dialect.js';
import { clientsOf } from './clients.js';
import { PostgresConnection } from './connection.js';

export const openDatabase: OpenDatabase = async (settings) => {
  const { borrow, ...clients } = await clientsOf(settings);
  return {
    ...clients,
    connect: async (_, onLost) => new PostgresConnection(await borrow(), settings, onLost),
  };
};
