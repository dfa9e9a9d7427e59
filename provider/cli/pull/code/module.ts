import { posix } from "node:path";
import { factories, Identifiers } from "./names";
import { Printer, width } from "./printer";
import { atom, later, type Code } from "./syntax";

/** A value that stands where it is listed, until something refers to it and it becomes a constant. */
export class Slot {
  name?: string;
  code?: Code;
  isExported = false;
  /** Set once its code is being made; what refers to it before that is done would make a cycle. */
  #started = false;

  constructor(
    readonly module: Module,
    private readonly makeName: () => string,
    private readonly makeCode: () => Code,
    /** A resource is a statement even when nothing refers to it. */
    readonly isResource = false,
  ) {}

  /** Makes the code, after that of all that it refers to. False when it is still being made. */
  build(): boolean {
    if (!this.#started) {
      this.#started = true;
      this.code = this.makeCode();
      this.module.slots.push(this);
    }
    return this.code !== undefined;
  }

  /** The constant, unless a reference from there would make a cycle of constants or of files. */
  reference(from: Module = this.module): Code | undefined {
    const makesCycle = from === this.module ? !this.build() : this.module.reaches(from);
    if (makesCycle) return undefined;
    this.name ??= this.makeName();
    if (from !== this.module) from.uses(this.module, this.export().name!);
    return atom(this.name);
  }

  export(): this {
    this.name ??= this.makeName();
    this.isExported = true;
    return this;
  }

  listed(): Code {
    this.build();
    return later(() => (this.name ? atom(this.name) : this.code!));
  }
}

/** One generated file. */
export class Module {
  readonly slots: Slot[] = [];
  readonly names: Identifiers;
  readonly #imports = new Map<Module, Set<string>>();

  constructor(
    /** From the project's folder, with its extension. */
    readonly path: string,
    exported?: Identifiers,
  ) {
    this.names = new Identifiers(exported);
  }

  uses(other: Module, name: string): void {
    this.#imports.set(other, (this.#imports.get(other) ?? new Set()).add(name));
  }

  reaches(target: Module): boolean {
    const reached = new Set<Module>([this]);
    for (const module of reached) for (const next of module.#imports.keys()) reached.add(next);
    return reached.has(target);
  }

  /** How this file names another in an import. */
  specifier(other: Module): string {
    return `"${posix.relative(posix.dirname(this.path), other.path).replace(/^(?!\.\.\/)/, "./")}"`;
  }

  source(): string {
    const printer = new Printer();
    const statements = this.slots
      .filter(({ name, isResource }) => name || isResource)
      .map(({ name, code, isExported }) =>
        printer.statement(name ? `${isExported ? "export " : ""}const ${name} = ` : "", code!),
      );
    const { called } = printer;
    const importing = (names: string[], from: string): string => {
      const line = `import { ${names.join(", ")} } from ${from};`;
      return line.length <= width ? line : `import {\n${names.map((it) => `  ${it},\n`).join("")}} from ${from};`;
    };
    const named = factories.filter((name) => called.has(name));
    const imports = [
      ...(called.has("config") ? ['import * as pulumi from "@pulumi/pulumi";'] : []),
      ...(called.has("zabbix") ? ['import * as zabbix from "pulumi-zabbix";'] : []),
      ...(named.length > 0 ? [importing(named, '"pulumi-zabbix"')] : []),
      ...[...this.#imports]
        .toSorted(([a], [b]) => (a.path < b.path ? -1 : 1))
        .map(([other, names]) => importing([...names].sort(), this.specifier(other))),
    ];
    const configuration = called.has("config") ? ["const config = new pulumi.Config();"] : [];
    // Statements of one line stand together.
    const isApart = (index: number): boolean => statements.slice(index - 1, index + 1).some((it) => it.includes("\n"));
    const body = statements.map((it, index) => (index > 0 && isApart(index) ? `\n${it}` : it));
    return `${[imports.join("\n"), ...configuration, body.join("\n")].join("\n\n")}\n`;
  }
}
