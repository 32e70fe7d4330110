// Preloaded into a measured process: reports its peak memory, and on request its event loop's delay, on descriptor 3.
const { existsSync, readFileSync, writeSync } = require('node:fs');

if (require('node:worker_threads').isMainThread) {
  const delay = process.env.PROBE_DELAY && require('node:perf_hooks').monitorEventLoopDelay({ resolution: 1 });
  if (delay) delay.enable();
  process.on('exit', () => {
    // Linux carries maxRSS over from the parent; VmHWM starts afresh.
    const status = existsSync('/proc/self/status') && readFileSync('/proc/self/status', 'latin1');
    const peakKb = status ? Number(/VmHWM:\s+(\d+)/.exec(status)[1]) : process.resourceUsage().maxRSS;
    writeSync(3, JSON.stringify({ peakMb: peakKb / 1024, delayMs: delay ? delay.percentile(99) / 1e6 : undefined }));
  });
}
