import type { z } from "zod";
import { Refusal } from "../core/refusal";
import type { Shape } from "../core/shape";
import type { Login, Reference, Spec } from "../core/spec";
import { quote } from "../core/text";
import { isTree, omit, pick, textOf, type Tree, type Value } from "../core/tree";
import type { Version } from "../core/version";
import { explain } from "./explain";
import { fieldsOf, reflect, shapeOf, walk, withoutDefaults } from "./reflect";

export interface CompileContext {
  /** The Pulumi name, or the `name` argument when there is one. */
  name: string;
  /** The namespace that UUIDs are derived under, when the stack sets one. */
  uuidNamespace?: string;
}

/** All that the SDK knows about a kind of Zabbix object. */
export interface Declaration<Kind extends string = string, Args extends z.ZodType = z.ZodType, Body = Tree> {
  kind: Kind;
  /** What a message calls such an object. */
  noun: string;
  args: Args;
  /** The first Zabbix that has the kind. */
  since?: Version;
  /** A server has just one, whose spec is named after the noun. */
  singleton?: boolean;
  /** The argument that names the object, and defaults to the Pulumi name when it is `name`. */
  namedBy?: string;
  /** That argument alone is not unique: `compile` adds to it for the spec's name, as a token's user does. */
  qualifiedName?: boolean;
  /** Turns valid arguments into a spec, or throws a `Refusal` with everything that is wrong with them. */
  compile(args: z.output<Args>, context: CompileContext): Spec<Body>;
  /** The reverse: plain arguments for an object as the server or a file has it. By default the body less its defaults. */
  argumentsOf(spec: Spec): Tree;
  references(spec: Spec): Reference[];
  shape(body: Tree): Shape;
  /** The name of a key that several objects may use. They change it together, so the provider is told their names. */
  sharedKey?(spec: Spec): string | undefined;
  /** What no two resources may set, or with `value`, may not set differently. `what` is shown and `value` is not. */
  claims?(spec: Spec): { what: string; value?: string }[];
  /** Objects of other kinds that exist once this one does, and that the program may therefore refer to. */
  provides?(spec: Spec): Pick<Reference, "kind" | "name">[];
  /** For an account: what it logs in with once applied, if it is the one that is configured as `user`. */
  login?(spec: Spec, user: string): Login | undefined;
  /** Objects that it does not name, and must wait for if the program declares them. */
  follows?(spec: Spec): Pick<Reference, "kind" | "name">[];
  /** The kinds whose undeclared objects it reports. */
  surveys?(spec: Spec): string[];
  /** Outputs beside `zabbixId`. The kind leaves their values in its memo. */
  secretOutputs?: string[];
  /** The section of an export file that holds such objects. */
  section?: string;
  /** The spec for an entry of that section, which carries its file's `format`. By default the entry is the body. */
  fromExport?(entry: Tree): Spec;
}

/** The body of a declaration's specs, as in `BodyOf<typeof user>`. */
export type BodyOf<Of> = Of extends { compile(...args: never[]): Spec<infer Body> } ? Body : never;

type Essentials = "kind" | "noun" | "args";

/** Declares a kind. Unless it says otherwise, its body is its arguments, and their marks give the rest. */
export function declare<const Kind extends string, Args extends z.ZodType, Body = z.output<Args>>(
  own: Pick<Declaration<Kind, Args>, Essentials> & Partial<Declaration<Kind, Args, Body>>,
): Declaration<Kind, Args, Body> {
  return {
    compile(parsed, { name }) {
      const args = parsed as Tree;
      const fields = fieldsOf(reflect(own.args), args);
      const options = Object.keys(fields).filter((field) => fields[field]!.meta.option);
      const body = { ...omit(args, ...options), ...(!own.singleton && "name" in fields && { name }) };
      return { name: own.singleton ? own.noun : name, body: body as Body, options: pick(args, ...options) };
    },
    argumentsOf: ({ body }) => withoutDefaults(reflect(own.args), body) as Tree,
    references: ({ body }) => referencesIn(own.args, body),
    shape: () => shapeOf(reflect(own.args)),
    ...own,
  };
}

/** The values of the fields that are marked as references. */
export function referencesIn(args: z.ZodType, body: Tree): Reference[] {
  const found: Reference[] = [];
  walk(reflect(args), body, (value, { meta }, field) => {
    if (meta.ref && textOf(value)) found.push({ kind: meta.ref, name: textOf(value), field });
  });
  return found;
}

/** How a message names an object. */
export function labelOf({ noun, singleton }: Pick<Declaration, "noun" | "singleton">, name: string): string {
  return singleton ? noun : `${noun} ${quote(name)}`;
}

function withoutField(value: Value | undefined, [step, ...rest]: PropertyKey[]): Value | undefined {
  if (Array.isArray(value)) return value.map((entry, index) => (index === step ? withoutField(entry, rest)! : entry));
  if (!isTree(value) || typeof step !== "string") return value;
  return rest.length > 0 ? { ...value, [step]: withoutField(value[step], rest) } : omit(value, step);
}

/** What compiling finds once the misspelt fields and words are left out, so that a typo hides no other problem. */
function problemsBeyond(
  issues: z.core.$ZodIssue[],
  declaration: Declaration,
  args: Tree,
  context: CompileContext,
): string[] {
  const misspelt = issues.flatMap((issue) => {
    if (issue.code === "unrecognized_keys") return issue.keys.map((key) => [...issue.path, key]);
    return issue.code === "invalid_value" ? [issue.path] : [];
  });
  const parsed = declaration.args.safeParse(misspelt.reduce<Value | undefined>(withoutField, args));
  try {
    if (parsed.success) declaration.compile(parsed.data, context);
    return [];
  } catch (error) {
    if (error instanceof Refusal) return error.problems;
    throw error;
  }
}

/** Validates plain arguments and compiles them. A `Refusal` lists all problems, each under the object's name. */
export function specOf(declaration: Declaration, args: Tree, context: CompileContext): Spec {
  const name = textOf(args[declaration.namedBy ?? "name"]) || context.name;
  const hasName = "name" in fieldsOf(reflect(declaration.args), args) && !declaration.singleton;
  const named = hasName && args.name === undefined ? { ...args, name: context.name } : args;
  try {
    const parsed = declaration.args.safeParse(named);
    if (parsed.success) return declaration.compile(parsed.data, { ...context, name });
    const { issues } = parsed.error;
    const further = problemsBeyond(issues, declaration, named, { ...context, name });
    throw new Refusal([...explain(issues, declaration.args, named), ...further]);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal(error.problems.map((problem) => `${labelOf(declaration, name)}: ${problem}`));
  }
}
