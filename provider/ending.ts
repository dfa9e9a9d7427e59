/** Pulumi ends a provider with the first of these, on Windows with the second, and kills it five seconds later. */
const signals = ["SIGINT", "SIGBREAK", "SIGTERM"] as const;

const lastJobs: (() => Promise<void>)[] = [];

async function end(signal: NodeJS.Signals): Promise<void> {
  for (const name of signals) process.off(name, end);
  await Promise.allSettled(lastJobs.map((job) => job()));
  // Windows cannot send this signal to a process.
  process.kill(process.pid, signal === "SIGBREAK" ? "SIGTERM" : signal);
}

/** Runs `job` when the process is told to end. The process then ends as it would have. */
export function beforeEnding(job: () => Promise<void>): void {
  if (lastJobs.length === 0) for (const name of signals) process.on(name, end);
  lastJobs.push(job);
}
