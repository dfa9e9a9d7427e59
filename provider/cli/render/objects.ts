import { groupsOf, type Group } from "../../../sdk/exportFormat/native";
import type { Part } from "../../../sdk/exportFormat/split";
import * as model from "../../../sdk/model";
import { labelOf, type Declaration } from "../../../sdk/declare/declaration";
import { mentionedGroups, mentionedKinds } from "../../../sdk/model/monitoring/groups";
import { refuseIfAny } from "../../../sdk/core/refusal";
import { isCredential, secretPattern } from "../../../sdk/core/secrecy";
import { unpack, type Wire } from "../../../sdk/resources/runtime/wire";
import { mapScalars } from "../../../sdk/core/shape";
import type { Spec } from "../../../sdk/core/spec";
import { quote } from "../../../sdk/core/text";
import { entries, textOf, type Tree, type Value } from "../../../sdk/core/tree";
import { secretStandIn } from "./project";
import type { Declared } from "./runner";

/** Stands for a secret in a field that an import would refuse without a value. */
export const secretMacro = "{$SECRET}";

export interface Rendered extends Part {
  groups: Group[];
  /** The objects that must exist before this one is imported, as `section/name`. */
  needs: string[];
}

export interface Objects {
  parts: Rendered[];
  groups: Group[];
  /** What has no place in an export file, counted by noun. */
  leftOut: Map<string, number>;
  /** The objects from which a secret was withheld. */
  withheld: string[];
}

const declarations = new Map<string, Declaration>(
  [...Object.values(model), mentionedGroups].map((it) => [it.kind, it]),
);
const groupDeclarations: Declaration[] = Object.values(mentionedKinds);

function withoutSecrets({ body }: Spec, declaration: Declaration, marked: string[]): Tree {
  const pattern = secretPattern([...marked, secretStandIn])!;
  return mapScalars(body, declaration.shape(body), (scalar, shape) => {
    if (shape.secrecy === "writeOnly") return undefined;
    return isCredential(String(scalar), shape) ? secretMacro : String(scalar).replace(pattern, () => secretMacro);
  }) as Tree;
}

/** Adds a resource whose spec is known. Returns whether the export format has a place for it. */
function add(objects: Objects, declaration: Declaration, wire: Wire): boolean {
  const { kind, section } = declaration;
  const { spec, secrets } = unpack(wire);
  const body = withoutSecrets(spec, declaration, secrets);
  const name = textOf(body.template ?? body.host ?? body.name);
  const asGroup = (group: Tree, groupKind: string, derivedUuid?: Value): Group => ({
    kind: groupKind,
    name: textOf(group.name),
    uuid: textOf(group.uuid ?? derivedUuid) || undefined,
  });
  if (declaration === mentionedGroups) {
    for (const [field, groupDeclaration] of Object.entries(mentionedKinds)) {
      objects.groups.push(...entries(body[field]).map((group) => asGroup(group, groupDeclaration.kind)));
    }
  } else if (groupDeclarations.includes(declaration)) {
    // Ahead of a file's mention of the same group.
    objects.groups.unshift(asGroup(body, kind, spec.options?.derivedUuid));
  } else if (section && spec.body.format) {
    const part = { section, name, body: { ...body, format: spec.body.format } };
    const needs = declaration.references(spec).map((it) => `${declarations.get(it.kind)?.section}/${it.name}`);
    objects.parts.push({ ...part, needs, groups: groupsOf(part) });
    if (wire.secrets || wire.spec.includes(secretStandIn)) objects.withheld.push(labelOf(declaration, name));
  } else {
    return false;
  }
  return true;
}

/** The declared resources as objects of the export format, in an order that depends on their names alone. */
export function objectsOf(declared: Declared[]): Objects {
  const objects: Objects = { parts: [], groups: [], leftOut: new Map(), withheld: [] };
  const problems: string[] = [];
  for (const { kind, name, inputs } of declared.toSorted((a, b) => (a.name < b.name ? -1 : 1))) {
    const declaration = declarations.get(kind);
    const noun = declaration?.noun ?? kind;
    const isKnown = typeof inputs.spec === "string";
    if (declaration && !isKnown && (declaration.section || groupDeclarations.includes(declaration))) {
      problems.push(`${noun} ${quote(name)}: it depends on a value that is known only in a deployment.`);
    } else if (!declaration || !isKnown || !add(objects, declaration, inputs as unknown as Wire)) {
      objects.leftOut.set(noun, (objects.leftOut.get(noun) ?? 0) + 1);
    }
  }
  refuseIfAny(problems);
  return { ...objects, parts: inImportOrder(objects.parts) };
}

function inImportOrder(parts: Rendered[]): Rendered[] {
  const waiting = new Map(parts.map((part) => [`${part.section}/${part.name}`, part]));
  const visit = (key: string): Rendered[] => {
    const part = waiting.get(key);
    waiting.delete(key);
    return part ? [...part.needs.toSorted().flatMap(visit), part] : [];
  };
  const keys = [...waiting.keys()].sort();
  return [...keys.filter((key) => key.startsWith("templates/")), ...keys].flatMap(visit);
}
