import { lifted } from "../../../sdk/exportFormat/lift";
import { labelOf, specOf, type Declaration } from "../../../sdk/declare/declaration";
import { deriveUuids, dropUuids } from "../../../sdk/model/monitoring/identity";
import { problemsOf, Refusal } from "../../../sdk/core/refusal";
import { credentialsIn, mask } from "../../../sdk/core/secrecy";
import type { Spec } from "../../../sdk/core/spec";
import { isTree, omit, type Tree, type Value } from "../../../sdk/core/tree";
import { diff, type Difference } from "../../diff/diff";
import { placeOf } from "../../diff/wording";
import type { Secrets } from "./secrets";

/** An object as a server or a file has it. */
export interface Found {
  declaration: Declaration;
  spec: Spec;
  /** What to call it, when its name holds a secret. */
  title?: string;
  /** More texts to keep out of the source than its credential fields. */
  secrets?: string[];
  adopt?: boolean;
  /** What a preview would list for a program that declares `compiled`. By default, how the two bodies differ. */
  against?(compiled: Spec): Difference[];
  /** Pulumi's resource options. */
  options?: Tree;
}

/** A resource of the program. Its credentials are withheld from its arguments. */
export interface Pulled extends Pick<Found, "declaration" | "options"> {
  name: string;
  args: Tree;
}

/** What the user is told at the end. */
export interface Remarks {
  /** What is left out by design, or needs a look. */
  notes: string[];
  /** Objects that should be in the program and are not. */
  failures: string[];
  /** The labels of those that cannot be declared without a secret that Zabbix does not give back. */
  locked: string[];
}

export const isOwner = ({ kind }: Pick<Declaration, "kind">): boolean => kind === "Template" || kind === "Host";

const lacksKey = /^(psk|pskIdentity|clientSecret)\b.*is required/;

/** An import gives every line of a text the same ending, whichever it had. */
const withPlainLines = (body: Tree): Tree =>
  JSON.parse(
    JSON.stringify(body, (_, it: unknown) => (typeof it === "string" ? it.replaceAll("\r\n", "\n") : it)),
  ) as Tree;

/** Takes out the UUIDs that the program would derive anyway. */
function dropDerived(body: Tree, namespace: string | undefined): void {
  const derived = structuredClone(omit(body, "uuid"));
  dropUuids(derived);
  deriveUuids(derived, namespace);
  const visit = (own: Value | undefined, compiled: Value | undefined): void => {
    if (typeof own !== "object") return;
    if (isTree(own) && own.uuid === (compiled as Tree).uuid) delete own.uuid;
    for (const [field, inner] of Object.entries(own)) visit(inner, (compiled as Tree)[field]);
  };
  visit(body, derived);
}

/** The resource for an object, once its arguments are proved to compile back to it. */
export function pulled(found: Found, secrets: Secrets, remarks: Remarks, uuidNamespace?: string): Pulled | undefined {
  const { declaration, spec, options, adopt, title: name = spec.name, secrets: known = [] } = found;
  const label = labelOf(declaration, name);
  const hide = (message: string): string =>
    mask(message, [...known, ...credentialsIn(spec.body, declaration.shape(spec.body))]);
  try {
    const given = declaration.section ? withPlainLines(spec.body) : spec.body;
    const body = isOwner(declaration) ? lifted(given) : given;
    const original = structuredClone(body);
    if (declaration.kind === "Template") dropDerived(body, uuidNamespace);
    const args = declaration.argumentsOf({ ...spec, body });
    const compiled = specOf(declaration, args, { name: spec.name, uuidNamespace });
    const isIntended = ({ path, before }: Difference): boolean =>
      path[0]!.field === "format" || (path.at(-1)!.field === "uuid" && before === "");
    const differences =
      found.against?.(compiled) ?? diff(original, compiled.body, declaration.shape).filter((it) => !isIntended(it));
    for (const { path } of differences) {
      remarks.notes.push(hide(`${label}: the code differs in ${placeOf(path)}. Check it before you run up.`));
    }
    const withheld = secrets.withheld(declaration, { name, body }, known);
    const isOpen = JSON.stringify(withheld) === JSON.stringify(body);
    const open = isOpen ? args : declaration.argumentsOf({ ...spec, body: withheld });
    return { declaration, name, options, args: { ...open, adopt } };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const problems = problemsOf(error).map((it) => hide(it.startsWith(label) ? it.slice(label.length + 2) : it));
    if (problems.every((it) => lacksKey.test(it))) remarks.locked.push(label);
    else remarks.failures.push(`${label} is left out, as a program cannot say it: ${problems.join(" ")}`);
    return undefined;
  }
}
