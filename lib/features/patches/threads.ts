import { once } from 'node:events';
import os from 'node:os';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { describeCause } from '../../shared/errors';
import type { EncodeJob, PatchResult } from './worker';

/** Each thread may hold a few hundred megabytes while it works on a large file. */
const MAX_THREADS = 4;

/** Runs the jobs on several cores. `onProgress` is given how many are done. */
export async function runJobs<Each extends EncodeJob>(
  jobs: Each[],
  onProgress: (done: number, job: Each) => void,
): Promise<Map<Each, PatchResult>> {
  const outcomes = new Map<Each, PatchResult>();
  // The largest go first, so that the threads finish together.
  const waiting = jobs.toSorted((a, b) => a.content.length - b.content.length);

  const runThread = async (): Promise<void> => {
    let worker: Worker | undefined;
    for (let job = waiting.pop(); job; job = waiting.pop()) {
      const { content, dictionary, known } = job;
      try {
        worker ??= new Worker(path.join(__dirname, 'worker.js'));
        worker.postMessage({ content, dictionary, known });
        outcomes.set(job, ((await once(worker, 'message')) as [PatchResult])[0]);
      } catch (error) {
        // An error ends its thread, so the next job starts another.
        worker = undefined;
        outcomes.set(job, { failure: describeCause(error) });
      }
      onProgress(outcomes.size, job);
    }
    await worker?.terminate();
  };
  const length = Math.min(os.availableParallelism(), MAX_THREADS);
  await Promise.all(Array.from({ length }, runThread));
  return outcomes;
}
