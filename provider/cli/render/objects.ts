import { groupsOf, type Group } from "../../../sdk/formats/export/native";
import type { Part } from "../../../sdk/formats/export/split";
import * as model from "../../../sdk/model";
import { labelOf, type Declaration } from "../../../sdk/model/declaration";
import { refuseIfAny } from "../../../sdk/refusal";
import { isCredential, secretPattern } from "../../../sdk/secrecy";
import { unpack, type Wire } from "../../../sdk/resources/wire";
import { mapScalars } from "../../../sdk/shape";
import type { Spec } from "../../../sdk/spec";
import { quote } from "../../../sdk/text";
import { textOf, type Tree } from "../../../sdk/tree";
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

const declarations = new Map((Object.values(model) as Declaration[]).map((it) => [it.kind, it]));

function withoutSecrets({ body }: Spec, declaration: Declaration, marked: string[]): Tree {
  const pattern = secretPattern([...marked, secretStandIn])!;
  return mapScalars(body, declaration.shape(body), (scalar, shape) => {
    if (shape.secrecy === "writeOnly") return undefined;
    return isCredential(String(scalar), shape) ? secretMacro : String(scalar).replace(pattern, () => secretMacro);
  }) as Tree;
}

/** The declared resources as objects of the export format, in an order that depends on their names alone. */
export function objectsOf(declared: Declared[]): Objects {
  const objects: Objects = { parts: [], groups: [], leftOut: new Map(), withheld: [] };
  const problems: string[] = [];
  for (const { type, name, inputs } of declared) {
    const declaration = declarations.get(type.split(":").at(-1)!)!;
    const { kind, noun, section } = declaration;
    const leaveOut = (): unknown => objects.leftOut.set(noun, (objects.leftOut.get(noun) ?? 0) + 1);
    const isGroup = kind === "HostGroup" || kind === "TemplateGroup";
    if (!section && !isGroup) {
      leaveOut();
    } else if (typeof inputs.spec !== "string") {
      problems.push(`${noun} ${quote(name)}: it depends on a value that is known only in a deployment.`);
    } else {
      const { spec, secrets } = unpack(inputs as unknown as Wire);
      const body = withoutSecrets(spec, declaration, secrets);
      const openName = textOf(body.template ?? body.host ?? body.name);
      const label = labelOf(declaration, openName);
      if (isGroup) objects.groups.push({ kind, name: openName, uuid: textOf(body.uuid) || undefined });
      else if (!body.format) leaveOut();
      else if (objects.parts.some((part) => part.section === section && part.name === openName)) {
        problems.push(`${label} is declared twice.`);
      } else {
        const part = { section: section!, name: openName, body };
        const needs = declaration.references(spec).map((it) => `${declarations.get(it.kind)?.section}/${it.name}`);
        objects.parts.push({ ...part, needs, groups: groupsOf(part) });
        if (inputs.secrets || inputs.spec.includes(secretStandIn)) objects.withheld.push(label);
      }
    }
  }
  refuseIfAny(problems.sort());
  objects.parts = inImportOrder(objects.parts);
  return objects;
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
