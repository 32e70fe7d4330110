// What a person at a terminal sees while a command runs, and when it is done.
import type { Progress } from '../streams/contract.js';

const BAR_CELLS = 24;
const PARTIAL_CELLS = ' ▏▎▍▌▋▊▉';
/** A rate measured over less than this says nothing. */
const MIN_MEASURED_SECONDS = 0.05;

export function formatCount(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;
}

function scaled(amount: number, base: number, units: string[]): string {
  const step = Math.max(0, Math.min(units.length - 1, Math.floor(Math.log(amount) / Math.log(base))));
  const value = amount / base ** step;
  return `${value.toFixed(step > 0 && value < 100 ? 1 : 0)}${units[step]}`;
}

export function formatBytes(bytes: number): string {
  return scaled(bytes, 1024, [' B', ' KB', ' MB', ' GB', ' TB']);
}

export function formatSeconds(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 60) return `${seconds < 9.95 ? seconds.toFixed(1) : whole} s`;
  return whole < 3600 ? `${Math.floor(whole / 60)} min ${whole % 60} s` : `${(seconds / 3600).toFixed(1)} h`;
}

export function formatRate(rows: number, seconds: number): string {
  return `${scaled(rows / seconds, 1000, ['', 'k', 'M', 'G'])} rows/s`;
}

function drawBar(share: number, cells: number): string {
  const eighths = Math.floor(share * cells * 8);
  return ('█'.repeat(eighths >> 3) + PARTIAL_CELLS[eighths & 7]).slice(0, cells).padEnd(cells);
}

/** One line of at most `width` cells. `seconds` have passed since the phase began. */
export function progressLine(progress: Progress, seconds: number, width: number): string {
  const { phase, rows, totalRows, bytes, totalBytes } = progress;
  const part = totalBytes ? bytes / totalBytes : totalRows ? rows / totalRows : undefined;
  const share = part === undefined ? undefined : Math.min(1, part);
  const isMeasured = seconds >= MIN_MEASURED_SECONDS;
  const facts = [
    phase === 'inferring' ? 'finding types' : formatCount(rows, 'row'),
    isMeasured && (phase === 'inferring' ? `${formatBytes(bytes / seconds)}/s` : formatRate(rows, seconds)),
    isMeasured && share && `${formatSeconds(seconds / share - seconds)} left`,
  ];
  const text = facts.filter(Boolean).join('  ');
  if (share === undefined) return text.slice(0, width);
  const percent = `${String(Math.floor(share * 100)).padStart(3)}%`;
  // The bar's length depends on the terminal alone, so that it does not jump as the figures change.
  const cells = Math.min(BAR_CELLS, width - 56);
  return `${percent} ${cells >= 5 ? `▕${drawBar(share, cells)}▏ ` : ' '}${text}`.slice(0, width);
}
