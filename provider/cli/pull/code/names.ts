import type { Tree } from "../../../../sdk/core/tree";

/** What generated files import from the package by name. */
export const factories =
  "condition discovery expr graph item macro operation preprocess templateRef trigger valueMap webScenario widget".split(
    " ",
  );

const keywords =
  `arguments async await break case catch class config const continue debugger default delete do else enum
  eval export exports extends false finally for function if implements import in instanceof interface let module new null
  package private protected public pulumi require return static super switch this throw true try typeof undefined var void
  while with yield zabbix`.split(/\s+/);

/** The ASCII words of a text, without the macros in it unless it has nothing else. */
function wordsIn(text: string): string[] {
  const split = (part: string): string[] =>
    part
      .normalize("NFKD")
      .replace(/\p{M}|'/gu, "")
      .replace(/\b[a-z]{2,}([A-Z][a-z]*)+\b/g, (word) => word.replace(/[A-Z]+/g, " $&"))
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  const plain = split(text.replace(/\{[$#]?[A-Z][^{}]*\}/g, " "));
  return plain.length > 0 ? plain : split(text);
}

/** The vendor's names begin with their template's, as in `Linux: High CPU utilization`. */
export const withoutPrefix = (name: string): string => name.replace(/^[^:{]+: (?=.*[A-Za-z])/, "");

/** The first words that fit in `limit` characters together; a first word that is longer is cut. */
function within(limit: number, words: string[]): string[] {
  const kept: string[] = [];
  let length = 0;
  for (const word of words) {
    length += word.length;
    if (length > limit && kept.length > 0) break;
    kept.push(word.slice(0, limit));
  }
  return kept;
}

const camel = (words: string[]): string =>
  words.map((word, index) => (index > 0 ? word[0]!.toUpperCase() + word.slice(1) : word)).join("");

/** Hands out names, each once. */
class Unique {
  readonly #taken: Set<string>;
  readonly #outer?: Unique;

  constructor(taken: string[], outer?: Unique) {
    this.#taken = new Set(taken);
    this.#outer = outer;
  }

  protected has(name: string): boolean {
    return this.#taken.has(name) || (this.#outer?.has(name) ?? false);
  }

  protected take(candidates: string[], separator: string): string {
    let name = candidates.find((it) => !this.has(it));
    for (let count = 2; name === undefined || this.has(name); count++) name = `${candidates[0]}${separator}${count}`;
    this.#taken.add(name);
    return name;
  }
}

export class Identifiers extends Unique {
  /** Those of `outer`, which must be complete, are avoided too. */
  constructor(outer?: Identifiers, reserved = [...keywords, ...factories]) {
    super(reserved, outer);
  }

  /** A name from the first hint that has words; `noun` sets it apart, and comes before a digit. */
  name(noun: string, ...hints: Tree[string][]): string {
    const nouns = wordsIn(noun);
    const options = hints.map((hint) => within(44, wordsIn(String(hint ?? "")))).filter((words) => words.length > 0);
    const led = options.map((words) => (/^\d/.test(words[0]!) ? [...nouns, ...words] : words));
    const [first = nouns, ...others] = led;
    return this.take([first, ...others, [...first, ...nouns]].map(camel), "");
  }
}

// Windows has devices of these names in every folder.
const devices = /^(con|prn|aux|nul|com\d|lpt\d)$/;

/** Paths in lower-case ASCII, which every file system keeps apart. */
export class Paths extends Unique {
  constructor() {
    super([]);
  }

  /** `folder/name`, without an extension. */
  path(folder: string, name: string, noun: string): string {
    const slug = within(60, wordsIn(name)).join("-");
    const safe = slug === "" || devices.test(slug) ? wordsIn(`${noun} ${slug}`).join("-") : slug;
    return this.take([`${folder}/${safe}`], "-");
  }
}

export const pluralSlug = (noun: string): string =>
  `${wordsIn(noun).join("-").replace(/y$/, "ie")}s`.replace(/ss$/, "s");
