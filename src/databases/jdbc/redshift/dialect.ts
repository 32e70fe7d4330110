import type { OpenDatabase } from '../dialect.js';
import { clientsOf } from '../postgres/clients.js';
import { RedshiftConnection } from './connection.js';

const DEFAULT_PORT = 5439;

export const openDatabase: OpenDatabase = async (settings) => {
  const { borrow, ...clients } = await clientsOf(settings, DEFAULT_PORT);
  return { ...clients, connect: async (_, onLost) => new RedshiftConnection(await borrow(), settings, onLost) };
};
