import { runAttempt } from '#dist/cluster/attempt.js';
import { runJob } from '#dist/cluster/job.js';

/**
 * Does Spark's part in this process: it runs each task `attempts` times, last task first, and the last attempt wins.
 * `rounds` gathers the number of tasks in each round.
 */
export function runInProcess(source, sink, { attempts = 1, rounds = [], beforeRound, ...options } = {}) {
  let started = 0;
  async function run(job, tasks, directory) {
    rounds.push(tasks.length);
    await beforeRound?.();
    const won = [];
    for (const [position, task] of [...tasks.entries()].reverse()) {
      for (let attempt = 0; attempt < attempts; attempt++) {
        const name = String(started++);
        if (!(await runAttempt({ job, task, directory: `${directory}/${name}`, cores: 1 }))) return { lost: name };
        won[position] = name;
      }
    }
    return { won };
  }
  return runJob(source, sink, options, async () => ({ run, check: async () => {}, stop: async () => {} }));
}
