/** One animation frame serves every canvas, and none is asked for while nothing has changed. */

let waiting = new Set<() => void>();

function runWaiting(): void {
  const jobs = waiting;
  waiting = new Set();
  for (const job of jobs) job();
}

/** Runs the job before the next screen refresh, once however often it is asked for. */
export function onNextFrame(job: () => void): void {
  if (waiting.size === 0) requestAnimationFrame(runWaiting);
  waiting.add(job);
}
