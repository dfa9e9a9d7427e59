import { hash } from "node:crypto";

/** Random choices that depend on nothing but the seed and their order. */
export class Dice {
  readonly #seed: string;
  #throws = 0;

  constructor(seed: string) {
    this.#seed = seed;
  }

  /** From 0 up to, but not including, `limit`. */
  below(limit: number): number {
    return hash("sha256", `${this.#seed} ${this.#throws++}`, "buffer").readUInt32BE() % limit;
  }

  chance(probability: number): boolean {
    return this.below(1000) < probability * 1000;
  }

  /** Throws `NoChoice` for an empty list. */
  pick<Option>(options: readonly Option[]): Option {
    if (options.length === 0) throw new NoChoice();
    return options[this.below(options.length)]!;
  }
}

export class NoChoice extends Error {}
