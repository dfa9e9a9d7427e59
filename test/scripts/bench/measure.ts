import { readdirSync, readFileSync, readlinkSync } from "node:fs";

export async function seconds(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** The median of each of several measurements, which take turns so that a change in the machine's speed hits them all. */
export async function medians(rounds: number, ...measurements: (() => Promise<number>)[]): Promise<number[]> {
  const all = measurements.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, measure] of measurements.entries()) all[index]!.push(await measure());
  }
  return all.map((values) => values.toSorted((a, b) => a - b)[values.length >> 1]!);
}

/** The sum of the peak resident megabytes of the Node processes that `work` runs in `folder`. */
export async function peakMegabytes(folder: string, work: () => Promise<unknown>): Promise<number> {
  const peaks = new Map<string, number>();
  const timer = setInterval(() => {
    for (const pid of readdirSync("/proc").filter((name) => /^\d+$/.test(name))) {
      try {
        if (readlinkSync(`/proc/${pid}/cwd`) !== folder || !readlinkSync(`/proc/${pid}/exe`).endsWith("/node"))
          continue;
        peaks.set(pid, Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))![1]) / 1024);
      } catch {
        // The process has just ended, or is another user's.
      }
    }
  }, 100);
  await work().finally(() => clearInterval(timer));
  return [...peaks.values()].reduce((sum, peak) => sum + peak, 0);
}
