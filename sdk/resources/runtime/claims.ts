import type { Declaration } from "../../declare/declaration";
import type { Spec } from "../../core/spec";

/** Who in a program has set what; see `Declaration.claims`. */
export class Claims {
  readonly #first = new Map<string, { origin: string; value?: string }>();

  /** Notes the claims of the resource that messages call `origin`, and returns its conflicts with earlier ones. */
  add(origin: string, declaration: Declaration, spec: Spec): string[] {
    return (declaration.claims?.(spec) ?? []).flatMap(({ what, value }) => {
      const first = this.#first.get(what);
      if (!first) this.#first.set(what, { origin, value });
      if (!first || (value !== undefined && value === first.value)) return [];
      const remedy = value === undefined ? "Leave it to one of them." : "Give both the same.";
      return `${what} is set by ${first.origin} and by ${origin}. ${remedy}`;
    });
  }
}

export const declaredTwice = (label: string, first: string, second: string): string =>
  `${label} is declared twice: by ${first} and by ${second}. Keep one of them.`;
