// What an editor shows on hover, asked of the compiler.
import { join } from "node:path";
import ts from "typescript";
import { checkout } from "./built.ts";

const membersOf = (type: ts.Type): ts.Type[] => (type.isUnion() ? type.types : [type]);

/** An `Output` or a promise only repeats the plain form beside it. */
const isDeferred = (type: ts.Type): boolean => ["apply", "then"].some((name) => type.getProperty(name));

export const commentOn = (symbol: ts.Symbol, checker: ts.TypeChecker): string =>
  ts.displayPartsToString(symbol.getDocumentationComment(checker)).replace(/\s*\n\s*/g, " ");

/** A place in a program's arguments, with all the types that may stand there. */
export class Place {
  readonly #checker: ts.TypeChecker;
  readonly #types: ts.Type[];

  constructor(checker: ts.TypeChecker, types: ts.Type[]) {
    const isObject = ({ flags }: ts.Type): boolean => (flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) !== 0;
    this.#checker = checker;
    this.#types = [...new Set(types.flatMap(membersOf))].filter((type) => isObject(type) && !isDeferred(type));
  }

  #at(types: ts.Type[]): Place {
    return new Place(this.#checker, types);
  }

  #properties(name: string): ts.Symbol[] {
    const objects = this.#types.filter((type) => !this.#checker.isArrayLikeType(type));
    // A builder's class shows a few of the fields again.
    const isClass = (type: ts.Type): number => (type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.Class;
    return objects.toSorted((a, b) => isClass(a) - isClass(b)).flatMap((type) => type.getProperty(name) ?? []);
  }

  field(name: string): Place {
    return this.#at(this.#properties(name).map((property) => this.#checker.getTypeOfSymbol(property)));
  }

  /** The property that bears the field's doc comment. */
  commented(name: string): ts.Symbol | undefined {
    return this.#properties(name).find((property) => commentOn(property, this.#checker));
  }

  comment(name: string): string {
    const property = this.commented(name);
    return property ? commentOn(property, this.#checker) : "";
  }

  /** Whether the field is made from a table, as the inventory's are, so that it has no line to bear a comment. */
  isTabulated(name: string): boolean {
    const properties = this.#properties(name);
    return properties.length > 0 && properties.every(({ declarations }) => !declarations?.length);
  }

  /** The entries of a list, or the values of a map. */
  entry(): Place {
    return this.#at(this.#types.flatMap((type) => type.getNumberIndexType() ?? type.getStringIndexType() ?? []));
  }

  /** The members of a union that have all of these fields, and in which `tag` can have one of the words. */
  narrowed(fields: string[], tag?: string, words: string[] = []): Place {
    const canBe = (property: ts.Symbol | undefined): boolean =>
      property !== undefined &&
      membersOf(this.#checker.getTypeOfSymbol(property)).some((it) => it.isStringLiteral() && words.includes(it.value));
    const fitting = this.#types.filter((type) =>
      tag ? canBe(type.getProperty(tag)) : fields.every((name) => type.getProperty(name)),
    );
    return fitting.length > 0 ? this.#at(fitting) : this;
  }
}

export interface PublicClass {
  comment: string;
  args: Place;
  instance: Place;
}

export interface Hovers {
  publicClass(name: string): PublicClass | undefined;
  settings: Place;
}

const entryFiles = (folder: string, extension: string): string[] =>
  ["index", "model/configuration"].map((file) => join(checkout, folder, file + extension));

function hoversIn(program: ts.Program, files: string[]): Hovers {
  const checker = program.getTypeChecker();
  const resolved = (it: ts.Symbol): ts.Symbol => (it.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(it) : it);
  const [index, configuration] = files.map((file) => {
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!);
    return new Map(symbols.map((symbol) => [symbol.name, resolved(symbol)]));
  });
  const instanceOf = (symbol: ts.Symbol): Place => new Place(checker, [checker.getDeclaredTypeOfSymbol(symbol)]);
  return {
    publicClass(name) {
      const symbol = index!.get(name);
      const [signature] = symbol ? checker.getTypeOfSymbol(symbol).getConstructSignatures() : [];
      if (!symbol || !signature) return undefined;
      return {
        comment: commentOn(symbol, checker),
        args: new Place(checker, [signature.getTypeParameterAtPosition(1)]),
        instance: instanceOf(symbol),
      };
    },
    settings: instanceOf(configuration!.get("Settings")!),
  };
}

/** The comments as they are written, given a program of the source files. */
export const sourceHovers = (program: ts.Program): Hovers => hoversIn(program, entryFiles("sdk", ".ts"));

/** What the package's users see. */
export function builtHovers(): Hovers {
  const files = entryFiles("dist/sdk", ".d.ts");
  const options = { strict: true, target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.Node20, types: [] };
  return hoversIn(ts.createProgram(files, options), files);
}
