import { printable } from '../errors.js';
import type { Progress } from '../streams/contract.js';
import { hidePasswords } from './messages.js';
import { progressLine } from './progress.js';

const COLORS = { error: 31, warning: 33 };
const CLEAR_LINE = '\r\x1b[K';
const DEFAULT_WIDTH = 80;

/** Everything that goes to stderr. It is first touched when there is something to say, since opening it takes time. */
export class Terminal {
  readonly isInteractive: boolean;
  #isBarShown = false;
  #phase = { name: '', started: 0 };
  #stream: NodeJS.WriteStream | undefined;

  constructor(isInteractive: boolean) {
    this.isInteractive = isInteractive;
  }

  /** Prints one line, whatever `text` holds. */
  say(text: string, level?: keyof typeof COLORS): void {
    const label = level === 'warning' ? 'rowrace: warning:' : 'rowrace:';
    const isColored = this.isInteractive && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
    const prefix = level ? `${isColored ? `\x1b[${COLORS[level]}m${label}\x1b[0m` : label} ` : '';
    this.clearProgress();
    this.#write(`${prefix}${printable(hidePasswords(text))}\n`);
  }

  showProgress(progress: Progress): void {
    if (process.env.TERM === 'dumb') return;
    const now = performance.now();
    if (progress.phase !== this.#phase.name) this.#phase = { name: progress.phase, started: now };
    const width = (process.stderr.columns || DEFAULT_WIDTH) - 1;
    this.#write(CLEAR_LINE + progressLine(progress, (now - this.#phase.started) / 1000, width));
    this.#isBarShown = true;
  }

  clearProgress(): void {
    if (this.#isBarShown) this.#write(CLEAR_LINE);
    this.#isBarShown = false;
  }

  #write(text: string): void {
    // With stderr closed there is nobody left to tell, and the run itself can go on.
    this.#stream ??= process.stderr.on('error', () => {});
    this.#stream.write(text);
  }
}
