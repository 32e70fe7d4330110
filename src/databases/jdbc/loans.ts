// What the connections to PostgreSQL and MySQL have in common.
import type { Database } from './dialect.js';

export interface Loan<Client> {
  client: Client;
  /** Hands the client back, or with `broken` drops it. Absent for the caller's own client, which must live on. */
  end?(broken: boolean): Promise<void>;
}

/** A URL, the caller's pool, or the caller's own client. */
export interface Lender<Client> extends Pick<Database, 'label' | 'secrets' | 'shared'> {
  borrow(): Promise<Loan<Client>>;
}

/** The caller's one client, on which runs take turns. */
export function ownClient<Client>(label: string, client: Client): Lender<Client> {
  return { label, shared: { key: client, size: 1, queued: ['read', 'write'] }, borrow: async () => ({ client }) };
}

/** The statements in progress on a client. Once it is closed, no more may start. */
export class Statements {
  readonly #abandoners = new Set<() => void>();
  #closed = false;

  /** Notes a statement as running until the returned function is called. `abandon` throws the rest of it away. */
  start(abandon = (): void => {}): () => void {
    if (this.#closed) throw new Error('the connection is closed');
    this.#abandoners.add(abandon);
    return () => this.#abandoners.delete(abandon);
  }

  /** Gives whether any is running. */
  close(): boolean {
    this.#closed = true;
    return this.#abandoners.size > 0;
  }

  abandon(): void {
    for (const abandon of this.#abandoners) abandon();
  }
}
