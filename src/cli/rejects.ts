import { closeSync, openSync, writeFileSync } from 'node:fs';
import type { Malformed } from '../columns/batch.js';
import { fileError } from '../errors.js';

const BUFFERED_CHARACTERS = 1 << 16;

/** The file of `--rejects`. It is written synchronously, so a flood of bad records cannot outrun it. */
export class Rejects {
  readonly #path: string;
  readonly #descriptor: number;
  readonly #isJson: boolean;
  #pending = '';

  constructor(path: string) {
    this.#path = path;
    this.#isJson = /\.(json|jsonl|ndjson)$/i.test(path);
    this.#descriptor = this.#attempt(() => openSync(path, 'w'));
  }

  add({ path, line, column, reason, raw }: Malformed): void {
    this.#pending += `${this.#isJson ? JSON.stringify({ path, line, column, reason, raw }) : raw}\n`;
    if (this.#pending.length >= BUFFERED_CHARACTERS) this.flush();
  }

  flush(): void {
    const text = this.#pending;
    this.#pending = '';
    this.#attempt(() => writeFileSync(this.#descriptor, text));
  }

  close(): void {
    this.flush();
    closeSync(this.#descriptor);
  }

  #attempt<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw fileError(error, this.#path);
    }
  }
}
