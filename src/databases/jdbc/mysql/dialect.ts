import type { OpenDatabase } from '../dialect.js';
import { clientsOf } from './clients.js';
import { MysqlConnection } from './connection.js';

export const openDatabase: OpenDatabase = async (given) => {
  const { borrow, ...clients } = await clientsOf(given);
  const inUrl = /[?&]zeroDateTimeBehavior=convert_?to_?null/i.test(given.url ?? '') ? 'convertToNull' : undefined;
  const settings: typeof given = { ...given, zeroDateTimeBehavior: given.zeroDateTimeBehavior ?? inUrl };
  return {
    ...clients,
    connect: async (purpose, onLost) => new MysqlConnection(await borrow(), purpose, settings, onLost).prepare(),
  };
};
