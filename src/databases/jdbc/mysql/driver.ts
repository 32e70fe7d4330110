// The parts of mysql2 that are used. It is an optional peer, so its own types may be missing.
import type { EventEmitter } from 'node:events';
import type { Duplex } from 'node:stream';

export interface Definition {
  name: string;
  columnType: number;
  columnLength: number;
  characterSet: number;
  flags: number;
  decimals: number;
  /** MariaDB's name for a type that travels as text, such as uuid. */
  extendedTypeName?: string;
}

export type RawRow = (Buffer | null)[];

export interface Client extends EventEmitter {
  stream: Duplex;
  threadId: number;
  config: Record<string, unknown>;
  connect(callback: (error: Error | null) => void): void;
  query(options: object, callback?: (error: Error | null, rows: RawRow[], fields: Definition[]) => void): EventEmitter;
  pause(): void;
  resume(): void;
  end(callback: () => void): void;
  destroy(): void;
}

export interface Pool {
  config: { connectionLimit: number };
  getConnection(callback: (error: Error | null, client: Client & { release(): void }) => void): void;
}

export interface Driver {
  createConnection(config: object): Client;
}
