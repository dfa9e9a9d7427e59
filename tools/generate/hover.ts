// What an editor shows on hover, asked of the compiler about the built declaration files.
import { join } from "node:path";
import ts from "typescript";
import "../comments.ts";
import { checkout } from "./built.ts";

const [index, settingsFile] = ["index", "model/configuration"].map((file) => join(checkout, `dist/sdk/${file}.d.ts`));
const program = ts.createProgram([index!, settingsFile!], {
  strict: true,
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.Node20,
  types: [],
});
const checker = program.getTypeChecker();

function exportsOf(file: string): Map<string, ts.Symbol> {
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!);
  const resolved = (it: ts.Symbol): ts.Symbol => (it.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(it) : it);
  return new Map(symbols.map((symbol) => [symbol.name, resolved(symbol)]));
}

const commentOn = (symbol: ts.Symbol): string =>
  ts.displayPartsToString(symbol.getDocumentationComment(checker)).replace(/\s*\n\s*/g, " ");

const membersOf = (type: ts.Type): ts.Type[] => (type.isUnion() ? type.types : [type]);

/** An `Output` or a promise only repeats the plain form beside it. */
const isDeferred = (type: ts.Type): boolean => ["apply", "then"].some((name) => type.getProperty(name));

/** A place in a program's arguments, with all the types that may stand there. */
export class Place {
  readonly #types: ts.Type[];

  constructor(types: ts.Type[]) {
    const isObject = ({ flags }: ts.Type): boolean => (flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) !== 0;
    this.#types = [...new Set(types.flatMap(membersOf))].filter((type) => isObject(type) && !isDeferred(type));
  }

  #properties(name: string): ts.Symbol[] {
    const objects = this.#types.filter((type) => !checker.isArrayLikeType(type));
    // A builder's class shows a few of the fields again.
    const isClass = (type: ts.Type): number => (type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.Class;
    return objects.toSorted((a, b) => isClass(a) - isClass(b)).flatMap((type) => type.getProperty(name) ?? []);
  }

  field(name: string): Place {
    return new Place(this.#properties(name).map((property) => checker.getTypeOfSymbol(property)));
  }

  comment(name: string): string {
    return this.#properties(name).map(commentOn).find(Boolean) ?? "";
  }

  /** Whether the field is made from a table, as the inventory's are, so that it has no line to bear a comment. */
  isTabulated(name: string): boolean {
    const properties = this.#properties(name);
    return properties.length > 0 && properties.every(({ declarations }) => !declarations?.length);
  }

  /** The entries of a list, or the values of a map. */
  entry(): Place {
    return new Place(this.#types.flatMap((type) => type.getNumberIndexType() ?? type.getStringIndexType() ?? []));
  }

  /** The members of a union that have all of these fields, and in which `tag` can have one of the words. */
  narrowed(fields: string[], tag?: string, words: string[] = []): Place {
    const canBe = (property: ts.Symbol | undefined): boolean =>
      property !== undefined &&
      membersOf(checker.getTypeOfSymbol(property)).some((it) => it.isStringLiteral() && words.includes(it.value));
    const fitting = this.#types.filter((type) =>
      tag ? canBe(type.getProperty(tag)) : fields.every((name) => type.getProperty(name)),
    );
    return fitting.length > 0 ? new Place(fitting) : this;
  }
}

export interface PublicClass {
  comment: string;
  args: Place;
  instance: Place;
}

const exported = exportsOf(index!);

export function publicClass(name: string): PublicClass | undefined {
  const symbol = exported.get(name);
  const [signature] = symbol ? checker.getTypeOfSymbol(symbol).getConstructSignatures() : [];
  if (!signature) return undefined;
  return {
    comment: commentOn(symbol!),
    args: new Place([signature.getTypeParameterAtPosition(1)]),
    instance: new Place([checker.getDeclaredTypeOfSymbol(symbol!)]),
  };
}

export const settingsPlace = new Place([checker.getDeclaredTypeOfSymbol(exportsOf(settingsFile!).get("Settings")!)]);
