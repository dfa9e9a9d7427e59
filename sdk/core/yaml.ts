import type { CST, ErrorCode, ParsedNode, Scalar, YAMLMap, YAMLSeq } from "yaml";
import { plainData } from "./plainData";
import type { Refusal } from "./refusal";
import { limits, lineAt, severalDocuments, tooDeep, tooLarge, unknownAliasOrTag, unreadable } from "./textFile";
import type { Value } from "./tree";
import { withDeepContinuations } from "./yamlIndentation";
import { yamlLibrary } from "./yamlLibrary";

/** The keys and the positions in lists that lead from the top of a file to one of its parts. */
export type Path = (string | number)[];

export interface Document {
  /**
   * Every scalar is a string in its own spelling (`007`, `NO`, `true`). A key with no value (`key:`, `~`, `null`) is
   * present and `undefined`; a list entry or a file with none is `""`.
   */
  content: Value;
  /** The line of a key or of a list's entry, where that is known. */
  lineOf(path: Path): number | undefined;
}

/** The library's messages for these quote the file, which may hold a secret. */
const ownCauses: Partial<Record<ErrorCode, string>> = {
  BAD_DIRECTIVE: "a bad directive",
  BAD_DQ_ESCAPE: "an unknown escape. Put a text with backslashes in single quotes",
  BAD_SCALAR_START: "a value starts with a reserved character. Quote it",
  TAG_RESOLVE_FAILED: unknownAliasOrTag,
  UNEXPECTED_TOKEN: "unexpected text. Check the indentation, and quote a value that starts with a sign",
};

/** The standard's own tags, as in `!!str`. Any other is refused. */
const standardTag = /^(?:!|tag:yaml\.org,2002:(str|int|float|bool|timestamp|binary|null|merge|map|seq))$/;

type Collection = Record<string | number, unknown>;

/** The library's own conversion has no lines, and takes more than linear time for aliases, merges and many keys. */
class Reading {
  readonly #yaml = yamlLibrary();
  readonly #lineCounter = new this.#yaml.LineCounter();
  readonly #anchors = new Map<string, unknown>();
  /** For each mapping and list, the offset of each key or entry. */
  readonly #offsets = new Map<unknown, Map<string | number, number>>();
  #mergedKeys = 0;

  constructor(readonly file: string) {}

  read(text: string): Document {
    const composer = new this.#yaml.Composer({ schema: "failsafe", resolveKnownTags: false, uniqueKeys: false });
    const documents = [...composer.compose(this.#tokens(text), true)].map(({ errors, contents }) => {
      // zbxtemplar and Pulumi take a comment right after a closing quote.
      const error = errors.find(({ message }) => !message.startsWith("Comments must be separated"));
      if (error) throw this.#invalid(ownCauses[error.code] ?? error.message, error.pos[0]);
      return this.#valueOf(contents);
    });
    const [top, other] = documents.filter((document) => document !== null);
    if (other !== undefined) throw unreadable(this.file, severalDocuments);
    return { content: plainData(this.file, top), lineOf: (path) => this.#lineOf(top, path) };
  }

  /** The syntax tree is held to the limits while it grows, as it takes far more memory than the text. */
  *#tokens(text: string): Generator<CST.Token> {
    const parser = new this.#yaml.Parser(this.#lineCounter.addNewLine);
    this.#lineCounter.addNewLine(0);
    let count = 0;
    for (const lexeme of new this.#yaml.Lexer().lex(text)) {
      yield* parser.next(lexeme);
      count++;
      if (count > limits.values) {
        const limit = `${limits.values / 1e6} million words, signs and spaces`;
        throw unreadable(this.file, `it is larger than the limit of ${limit}. Split it into several files`);
      }
      // The stack also holds the document, and the scalar that is being read.
      if (parser.stack.length > limits.depth + 2) throw unreadable(this.file, tooDeep, this.#lineAt(parser.offset));
    }
    yield* parser.end();
  }

  /** An alias gives the very value of its anchor, which `plainData` then copies within the limits. */
  #valueOf(node: ParsedNode | null): unknown {
    if (node === null) return null;
    const isUnknown = this.#yaml.isAlias(node)
      ? !this.#anchors.has(node.source)
      : node.tag && !standardTag.test(node.tag);
    if (isUnknown) throw this.#invalid(unknownAliasOrTag, node.range[0]);
    if (this.#yaml.isAlias(node)) return this.#anchors.get(node.source);

    const value = this.#yaml.isScalar(node) ? scalarOf(node) : this.#yaml.isMap(node) ? Object.create(null) : [];
    if (node.anchor) this.#anchors.set(node.anchor, value);
    if (this.#yaml.isMap(node)) this.#fillMapping(value, node);
    else if (!this.#yaml.isScalar(node)) this.#fillList(value, node);
    return value;
  }

  #fillList(list: unknown[], { items }: YAMLSeq.Parsed): void {
    this.#offsets.set(list, new Map(items.map((item, index) => [index, item.range[0]])));
    for (const item of items) list.push(this.#valueOf(item));
  }

  #fillMapping(mapping: Collection, { items }: YAMLMap.Parsed): void {
    const offsets = new Map<string | number, number>();
    const ownKeys = new Set<string>();
    this.#offsets.set(mapping, offsets);
    for (const { key, value } of items) {
      const [offset] = key.range;
      const name = this.#valueOf(key) ?? "null";
      if (typeof name !== "string") throw this.#invalid("a key is not text. Quote a value that starts with {", offset);
      if (name === "<<" && this.#yaml.isScalar(key) && key.type === "PLAIN") {
        for (const source of [this.#valueOf(value)].flat()) this.#merge(mapping, source, offset);
        continue;
      }
      if (ownKeys.has(name)) throw this.#invalid("duplicated mapping key", offset);
      ownKeys.add(name);
      offsets.set(name, offset);
      mapping[name] = this.#valueOf(value);
    }
  }

  /** Gives a mapping those keys of `source` that it lacks. */
  #merge(mapping: Collection, source: unknown, mergeOffset: number): void {
    const offsets = Array.isArray(source) ? undefined : this.#offsets.get(source);
    if (!offsets) throw this.#invalid("<< takes a mapping, or a list of them", mergeOffset);
    this.#mergedKeys += offsets.size;
    if (this.#mergedKeys > limits.values) throw unreadable(this.file, tooLarge);
    for (const [name, offset] of offsets) {
      if (name in mapping) continue;
      mapping[name] = (source as Collection)[name];
      this.#offsets.get(mapping)!.set(name, offset);
    }
  }

  #lineOf(top: unknown, path: Path): number | undefined {
    let holder = top;
    for (const step of path.slice(0, -1)) holder = (holder as Collection | undefined)?.[step];
    const offset = this.#offsets.get(holder)?.get(path.at(-1)!);
    return offset === undefined ? undefined : this.#lineAt(offset);
  }

  #lineAt(offset: number): number {
    return this.#lineCounter.linePos(offset).line;
  }

  #invalid(cause: string, offset: number): Refusal {
    return unreadable(this.file, `it is not valid YAML: ${cause}`, this.#lineAt(offset));
  }
}

function scalarOf({ source, type, tag }: Scalar.Parsed): string | null {
  const tagName = tag && standardTag.exec(tag)![1];
  if (tagName === "binary") return Buffer.from(source, "base64").toString();
  const isNull = tag ? tagName === "null" : type === "PLAIN" && /^(~|null|Null|NULL|)$/.test(source);
  return isNull ? null : source;
}

export function parseYaml(file: string, text: string): Document {
  if (text.includes("\0")) throw unreadable(file, "it has a null character", lineAt(text, text.indexOf("\0")));
  return new Reading(file).read(withDeepContinuations(text.replace(/\r\n?/g, "\n")));
}
