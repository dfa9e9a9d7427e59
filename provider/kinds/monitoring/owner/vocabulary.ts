import { isTree, type Tree, type Value } from "../../../../sdk/core/tree";
import { wordOf, type Codes } from "../../../../sdk/declare/codes";
import { reflect, type Reflected } from "../../../../sdk/declare/reflect";
import type { Declaration } from "../../../../sdk/declare/declaration";
import { exportName } from "../../../../sdk/model/monitoring/mapping";
import type { Step } from "../../../diff/diff";

/** The words that one place of an export may hold, and their codes in the API, as the declarations give them. */
export class Vocabulary {
  static readonly #roots = new WeakMap<Declaration, Vocabulary>();
  readonly #fields = new Map<string, Vocabulary>();
  readonly #codes: Codes;

  /** Several declarations stand at one place when an entity has variants, as an item has one for each type. */
  private constructor(private readonly declared: Reflected[]) {
    this.#codes = Object.assign({}, ...declared.map(({ meta }) => meta.codes));
  }

  static of(declaration: Declaration): Vocabulary {
    if (!this.#roots.has(declaration)) this.#roots.set(declaration, new Vocabulary([reflect(declaration.args)]));
    return this.#roots.get(declaration)!;
  }

  /** The vocabulary of a field of the entry, or of the entries, that stand here. */
  at(field: string): Vocabulary {
    if (!this.#fields.has(field)) {
      const variants = this.declared.flatMap((schema) => (schema.entry ?? schema).variants);
      const matches = variants.flatMap(Object.entries).filter(([name, inner]) => exportName(name, inner) === field);
      this.#fields.set(field, new Vocabulary(matches.map(([, inner]) => inner)));
    }
    return this.#fields.get(field)!;
  }

  along(path: Step[]): Vocabulary {
    return path.reduce<Vocabulary>((outer, { field }) => outer.at(field), this);
  }

  /** A copy with each word replaced by its code. What is not declared stays as it is. */
  coded<Given extends Value>(value: Given): Given {
    return this.#mapped(value, (text, codes) => (Object.hasOwn(codes, text) ? String(codes[text]) : text)) as Given;
  }

  /** A copy with each code replaced by its word. */
  worded<Given extends Value>(value: Given): Given {
    return this.#mapped(value, (text, codes) => wordOf(codes, text) ?? text) as Given;
  }

  #mapped(value: Value, translate: (text: string, codes: Codes) => string): Value {
    if (Array.isArray(value)) return value.map((entry) => this.#mapped(entry, translate));
    if (!isTree(value)) return translate(String(value), this.#codes);
    const copy: Tree = {};
    for (const [field, inner] of Object.entries(value)) {
      if (inner !== undefined) copy[field] = this.at(field).#mapped(inner, translate);
    }
    return copy;
  }
}
