import { actionDeclarations } from "../../model/action";
import { conditionTypes, eventSources } from "../../model/action/conditions";
import { flatAction, mapOperations } from "../../model/action/rows";
import type { Declaration } from "../../declare/declaration";
import { Refusal } from "../../core/refusal";
import { entries, isTree, omit, textOf, type Tree, type Value } from "../../core/tree";

/** zbxtemplar names a host or a template by its visible name; this gives the technical one, where it is known. */
export type TechnicalName = (name: Value | undefined) => Value | undefined;

function conditionOf(condition: Tree, technical: TechnicalName): Tree {
  const is = (type: keyof typeof conditionTypes): boolean =>
    [type, String(conditionTypes[type].code)].includes(textOf(condition.conditiontype));
  if (is("SUPPRESSED")) return omit(condition, "value");
  if (is("HOST") || is("TEMPLATE")) return { ...condition, value: technical(condition.value) };
  if (!is("TRIGGER") && !is("DISCOVERY_CHECK")) return condition;
  const [, owner, value] = /^([^/]+)\/(.+)$/s.exec(textOf(condition.value)) ?? [];
  if (!value) throw new Refusal(`filter: name a ${is("TRIGGER") ? 'trigger as "host' : 'check as "rule'}/name".`);
  return { ...condition, [is("TRIGGER") ? "host" : "rule"]: owner, value };
}

/** As in zbxtemplar, a message has its own text when it is given one, whatever `default_msg` says. */
const withOwnText = ({ opmessage, ...operation }: Tree): Tree =>
  isTree(opmessage) ? { ...operation, opmessage: { ...opmessage, default_msg: 0 } } : operation;

function operationOf({ mediatypeid, opcommand_hst, optemplate, ...operation }: Tree, technical: TechnicalName): Tree {
  const names = (list: Value | undefined, id: string): string[] | undefined =>
    list === undefined ? list : entries(list).flatMap((it) => (it[id] === "0" ? [] : textOf(technical(it[id]))));
  return {
    ...omit(operation, "evaltype"),
    mediatypeid: mediatypeid === "0" ? undefined : mediatypeid,
    opcommand_hst: names(opcommand_hst, "hostid"),
    optemplate: names(optemplate, "templateid"),
  };
}

/** A decree's action is the API's, with names in the place of ids. This gives its kind, and makes it flat. */
export function actionOf({ eventsource = "0", ...action }: Tree, technical: TechnicalName): [Declaration, Tree] {
  const declaration = actionDeclarations.find(({ kind }) => String(eventSources[kind]) === eventsource);
  if (!declaration) throw new Refusal("eventsource must be 0 (triggers), 2 (autoregistration), 1, 3 or 4.");
  const flat = mapOperations(flatAction(mapOperations(action, withOwnText)), (it) => operationOf(it, technical));
  return [declaration, { ...flat, conditions: entries(flat.conditions).map((it) => conditionOf(it, technical)) }];
}
