import { existsSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { problemsOf } from "../../core/refusal";
import { mapScalars, plainShape } from "../../core/shape";
import { quote, suggestion } from "../../core/text";
import { isBlank, isTree, omit, type Value } from "../../core/tree";
import { readDocument } from "../../core/document";
import type { Document, Path } from "../../core/yaml";
import { isOnlyYamlExport } from "../../exportFormat/read";
import { sectionLayouts, unknownKeys, type Problem, type Section } from "./layout";

export type Environment = Record<string, string | undefined>;

/** One entry of a section, with its variables filled in. */
export interface Entry {
  section: Section;
  value: Value;
  file: string;
  /** Its section, and its position there. */
  place: string;
  path: Path;
}

const variable = /\$\{(\w+)\}/g;
const sections = Object.keys(sectionLayouts) as Section[];
const listOf = (value: Value | undefined): Value[] =>
  value === undefined ? [] : Array.isArray(value) ? value : [value];

/** The entries of a list, or the one value that stands for a list of itself, each with the way to it. */
const partsOf = (value: Value | undefined, path: Path): [Value, Path][] =>
  listOf(value).map((part, index) => [part, Array.isArray(value) ? [...path, index] : path]);

export const relativeTo = (file: string, path: string): string => (isAbsolute(path) ? path : join(dirname(file), path));

/** All that a decree or a scroll says, with the files that it includes. */
export class Sources {
  readonly entries: Entry[] = [];
  /** The paths of the Zabbix exports to apply. */
  readonly exports = new Set<string>();
  /** Each text that holds a variable's value, and how its file writes it. */
  readonly written = new Map<string, string>();
  /** The values of the variables. */
  readonly secrets = new Set<string>();
  readonly #problems: string[] = [];
  readonly #filesByVariable = new Map<string, Set<string>>();
  readonly #documents = new Map<string, Document>();
  readonly #open: { file: string; real: string }[] = [];

  constructor(
    readonly path: string,
    readonly environment: Environment,
  ) {
    this.#read(path, (content) => this.#document(content, path, []));
  }

  problems(): string[] {
    const unused = Object.keys(this.environment).filter((name) => !this.#filesByVariable.has(name));
    const unset = [...this.#filesByVariable].filter(([name]) => this.#valueOf(name) === undefined);
    return [
      ...unset.map(([name, files]) => {
        const remedy = suggestion(name, unused) || " Set it.";
        return `${[...files].map(quote).join(", ")}: the environment has no variable ${name}.${remedy}`;
      }),
      ...this.#problems,
    ];
  }

  /** A problem as a message that names its file and line. */
  placed(file: string, { text, path }: Problem): string {
    const line = this.#documents.get(file)!.lineOf(path);
    return `${quote(file)}${line === undefined ? "" : `, line ${line}`}: ${text}`;
  }

  /** Whether a value waits for a variable that is not set, and so cannot be judged. */
  isIncomplete(value: Value): boolean {
    const names = [...JSON.stringify(value).matchAll(variable)].map(([, name]) => name!);
    return names.some((name) => this.#filesByVariable.has(name) && this.#valueOf(name) === undefined);
  }

  #valueOf(name: string): string | undefined {
    return Object.hasOwn(this.environment, name) ? this.environment[name] : undefined;
  }

  #expand(text: string, file: string): string {
    const expanded = text.replace(variable, (whole, name: string) => {
      this.#filesByVariable.set(name, (this.#filesByVariable.get(name) ?? new Set<string>()).add(file));
      const value = this.#valueOf(name);
      if (value) this.secrets.add(value);
      return value ?? whole;
    });
    if (expanded && expanded !== text) this.written.set(expanded, text);
    return expanded;
  }

  #complain(file: string, problem: string): void {
    this.#problems.push(`${quote(file)}: ${problem}`);
  }

  /** zbxtemplar takes every path as relative to the file that it was started on, so that is the second place to look. */
  #locate(path: string, from: string): string {
    return [from, this.path].map((file) => relativeTo(file, path)).find(existsSync) ?? relativeTo(from, path);
  }

  #read(file: string, take: (content: Value) => void): void {
    try {
      if (isOnlyYamlExport(file)) {
        this.exports.add(file);
        return;
      }
      const document = readDocument(file);
      const { content } = document;
      this.#documents.set(file, document);
      const real = realpathSync(file);
      const start = this.#open.findIndex((it) => it.real === real);
      if (start >= 0) {
        const ring = [...this.#open.slice(start).map((it) => it.file), file].map(quote).join(" includes ");
        this.#problems.push(`${ring}. Take one of these includes out.`);
        return;
      }
      if (content === "") return this.#complain(file, "it is empty. Fill it, or stop naming it.");
      const isExport = isTree(content) && "zabbix_export" in content;
      if (isExport) this.exports.add(file);
      const own = isExport ? omit(content, "zabbix_export") : content;
      if (isExport && isBlank(own)) return;
      this.#open.push({ file, real });
      take(mapScalars(own, plainShape, (scalar) => this.#expand(String(scalar), file))!);
      this.#open.pop();
    } catch (error) {
      this.#problems.push(...problemsOf(error));
    }
  }

  #include(path: string, from: string, take: (content: Value, file: string) => void): void {
    if (this.isIncomplete(path)) return;
    const file = this.#locate(path, from);
    if (path && existsSync(file)) this.#read(file, (content) => take(content, file));
    else this.#complain(from, `it includes ${quote(path)}, and there is no such file. Correct the path.`);
  }

  #document(content: Value | undefined, file: string, contentPath: Path): void {
    for (const [part, partPath] of partsOf(content, contentPath)) {
      if (!isTree(part)) {
        this.#include(String(part), file, (inner, included) => this.#document(inner, included, []));
        continue;
      }
      const unknown = unknownKeys(part, [...sections, "apply", "decree"], partPath);
      this.#problems.push(...unknown.map((problem) => this.placed(file, problem)));
      for (const section of sections) this.#section(section, part[section], file, [...partPath, section]);
      for (const path of listOf(part.apply)) {
        if (typeof path !== "string" || !path) this.#complain(file, "apply must list the paths of Zabbix exports.");
        else if (!this.isIncomplete(path)) this.exports.add(this.#locate(path, file));
      }
      this.#document(part.decree, file, [...partPath, "decree"]);
    }
  }

  #section(section: Section, content: Value | undefined, file: string, sectionPath: Path): void {
    for (const [value, path] of partsOf(content, sectionPath)) {
      if (section === "set_macro" && typeof value === "string") {
        this.#include(value, file, (inner, included) => {
          if (isTree(inner) && section in inner) this.#section(section, inner[section], included, [section]);
          else this.#section(section, inner, included, []);
        });
      } else {
        const place = Array.isArray(content) ? `${section}[${path.at(-1)}]` : section;
        this.entries.push({ section, value, file, place, path });
      }
    }
  }
}
