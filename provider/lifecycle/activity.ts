import { setTimeout as sleep } from "node:timers/promises";

/** Milliseconds without work after which the engine is taken to have no more for us. */
const silence = 2000;

/** Tells when the provider has nothing left to do. */
export class Activity {
  #running = 0;
  #ended = 0;

  async during<Result>(work: Promise<Result>): Promise<Result> {
    this.#running++;
    try {
      return await work;
    } finally {
      this.#running--;
      this.#ended++;
    }
  }

  /** Waits until nothing runs, and nothing has ended during a whole silence. */
  async untilIdle(): Promise<void> {
    for (;;) {
      const endedBefore = this.#ended;
      await sleep(silence);
      if (this.#running === 0 && this.#ended === endedBefore) return;
    }
  }
}
