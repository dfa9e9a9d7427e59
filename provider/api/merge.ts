import { setTimeout as sleep } from "node:timers/promises";
import { NoAnswer, TooLarge } from "./errors";

/** Milliseconds in which the engine's parallel requests arrive. */
const gathering = 15;

/** Runs `work` on a list, and on its halves in turn while the server finds it too large. */
export async function inParts<Entry, Result>(
  list: Entry[],
  work: (part: Entry[]) => Promise<Result[]>,
): Promise<Result[]> {
  try {
    return await work(list);
  } catch (error) {
    if (!(error instanceof TooLarge) || list.length < 2) throw error;
    const half = Math.floor(list.length / 2);
    return [...(await inParts(list.slice(0, half), work)), ...(await inParts(list.slice(half), work))];
  }
}

/** Lets callers that ask at about the same time share one read. Each gets all that it found. */
export function mergedRead<Result>(read: (keys: string[]) => Promise<Result[]>): (key: string) => Promise<Result[]> {
  let open: { keys: Set<string>; result: Promise<Result[]> } | undefined;
  return (key) => {
    open ??= {
      keys: new Set(),
      result: sleep(gathering).then(() => {
        const keys = [...open!.keys];
        open = undefined;
        return inParts(keys, read);
      }),
    };
    open.keys.add(key);
    return open.result;
  };
}

type Writer = (jobs: never[]) => Promise<void>;

interface Waiting {
  writer: Writer;
  job: unknown;
  size: number;
  resolve(): void;
  reject(error: unknown): void;
}

/** Characters of JSON in one merged write, well under PHP's usual limits on a post and on memory. */
const largestWrite = 2_000_000;

/** Writes one call at a time, since Zabbix can lose data in parallel writes, and merges the jobs that wait. */
export class WriteQueue {
  #waiting: Waiting[] = [];
  #running = false;

  /** Jobs with the same `writer` may be merged. If that fails they are split, until the error is one job's own. */
  write<Job>(writer: (jobs: Job[]) => Promise<void>, job: Job, size = 0): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ writer, job, size, resolve, reject });
      if (!this.#running) void this.#drain();
    });
  }

  async #drain(): Promise<void> {
    this.#running = true;
    while (this.#waiting.length > 0) {
      await sleep(gathering);
      await this.#run(this.#takeNext());
    }
    this.#running = false;
  }

  /** Takes the first job out of the queue, with the later ones of its writer for as long as they fit in one write. */
  #takeNext(): Waiting[] {
    const [first, ...later] = this.#waiting as [Waiting, ...Waiting[]];
    const taken = new Set([first]);
    let size = first.size;
    for (const next of later.filter(({ writer }) => writer === first.writer)) {
      size += next.size;
      if (size > largestWrite) break;
      taken.add(next);
    }
    this.#waiting = later.filter((it) => !taken.has(it));
    return [...taken];
  }

  async #run(merged: Waiting[]): Promise<void> {
    try {
      await merged[0]!.writer(merged.map(({ job }) => job as never));
      for (const { resolve } of merged) resolve();
    } catch (error) {
      const mayHaveHappened = error instanceof NoAnswer && !(error instanceof TooLarge);
      if (mayHaveHappened || merged.length === 1) {
        for (const { reject } of merged) reject(error);
        return;
      }
      const half = Math.floor(merged.length / 2);
      await this.#run(merged.slice(0, half));
      await this.#run(merged.slice(half));
    }
  }
}
