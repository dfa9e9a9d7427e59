import * as model from "../../../sdk/model";
import type { Declaration } from "../../../sdk/declare/declaration";
import { refuseIfAny } from "../../../sdk/core/refusal";
import { quote, suggestion } from "../../../sdk/core/text";

export const pullable = (Object.values(model) as Declaration[]).filter((it) => it !== model.inquest);

/** The values of one option, in which `*` stands for any text. */
class Patterns {
  readonly #patterns: Map<string, RegExp>;
  readonly #matched = new Set<string>();
  readonly #seen = new Set<string>();

  constructor(
    private readonly option: string,
    given: string[],
  ) {
    const source = (text: string): string => text.replace(/[\\^$.+?()[\]{}|]/g, "\\$&").replace(/\*+/g, ".*");
    this.#patterns = new Map(given.map((text) => [text, new RegExp(`^${source(text)}$`, "s")]));
  }

  get isGiven(): boolean {
    return this.#patterns.size > 0;
  }

  takes(...names: string[]): boolean {
    for (const name of names) this.#seen.add(name);
    const matching = [...this.#patterns].filter(([, pattern]) => names.some((name) => pattern.test(name)));
    for (const [text] of matching) this.#matched.add(text);
    return !this.isGiven || matching.length > 0;
  }

  problems(): string[] {
    return [...this.#patterns.keys()]
      .filter((text) => !this.#matched.has(text))
      .map((text) => `--${this.option} ${quote(text)} matches nothing.${suggestion(text, this.#seen)}`);
  }
}

/** What the user asks for: objects that are of one of the kinds, have one of the names and are in one of the groups. */
export class Selection {
  readonly kinds: Declaration[];
  readonly names: Patterns;
  readonly groups: Patterns;

  constructor(options: { kind: string[]; name: string[]; group: string[] }) {
    const wanted = options.kind.flatMap((list) => list.split(","));
    const known = pullable.map(({ kind }) => kind);
    const isCalled = (kind: string, text: string): boolean => kind.toLowerCase() === text.trim().toLowerCase();
    refuseIfAny(
      wanted
        .filter((text) => !known.some((kind) => isCalled(kind, text)))
        .map((text) => `There is no kind ${quote(text)} to pull.${suggestion(text, known)} --help lists them.`),
    );
    this.names = new Patterns("name", options.name);
    this.groups = new Patterns("group", options.group);
    const grouped = /^(Host|Template)(Group)?$|^HostEncryption$/;
    this.kinds = pullable
      .filter(({ kind }) => wanted.length === 0 || wanted.some((text) => isCalled(kind, text)))
      .filter(({ kind }) => !this.groups.isGiven || grouped.test(kind));
  }

  /** `groups` are those that the object is in; a group is in itself. */
  takes(name: string, groups: string[] = [name]): boolean {
    // Both are asked, as each notes which of its patterns have matched.
    const hasName = this.names.takes(name);
    const isInGroup = this.groups.takes(...groups);
    return hasName && isInGroup;
  }

  /** A misspelt name must not pass for an empty server. */
  refuseUnmatched(): void {
    refuseIfAny([...this.names.problems(), ...this.groups.problems()]);
  }
}
