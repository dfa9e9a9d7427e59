import type { z } from "zod";
import { severities, type Severity } from "../../../sdk/declare/fields";
import type { ConditionTypes } from "../../../sdk/model/action/conditions";
import { checkName, networkDiscovery } from "../../../sdk/model/server/networkDiscovery";
import { Refusal } from "../../../sdk/core/refusal";
import { quote, suggestion } from "../../../sdk/core/text";
import { entries, isTree, textOf, type Tree, type Value } from "../../../sdk/core/tree";
import { checksOf, kind as ruleKind } from "../server/networkDiscovery";
import { declaredBody } from "../../kind/declared";
import type { Zabbix } from "../../kind/kind";

type FieldsOf<Type extends keyof ConditionTypes> = z.output<z.ZodObject<ConditionTypes[Type]["fields"]>>;

/** A condition of any type, with the fields by which it may name a trigger or a discovery check. */
export type Condition = { type?: keyof ConditionTypes } & Partial<FieldsOf<"TRIGGER"> & FieldsOf<"DISCOVERY_CHECK">>;

/** A trigger or a discovery check, with the fields by which a condition names it. It has no id until it exists. */
interface Target {
  id?: string;
  value: string;
  priority?: Severity;
}

/** A type of condition about a part of another object, which the directory does not know. */
interface Targets {
  /** The ways to name what has this id, the usual one first. */
  named(id: string, zabbix: Zabbix): Promise<Condition[]>;
  /** What the condition's owner has on the server; nothing when there is no such owner. */
  existing(condition: Condition, zabbix: Zabbix): Promise<Target[] | undefined>;
  /** What it will have once the program is applied; nothing when that is not known yet. */
  declared(condition: Condition, zabbix: Zabbix): Promise<Target[] | undefined>;
  /** The kinds that the owner may be, and the field that names it. */
  owner: { kinds: string[]; field: "host" | "rule" };
  noun: string;
  ifSeveral: string;
}

async function triggersOf(host: string, { api, directory }: Zabbix): Promise<Target[] | undefined> {
  const id = (await directory.ids("Host", [host])).get(host) ?? (await directory.ids("Template", [host])).get(host);
  if (!id) return undefined;
  const rows = await api.get("trigger", { output: ["triggerid", "description", "priority"], hostids: [id] });
  return rows.map((row) => ({
    id: textOf(row.triggerid),
    value: textOf(row.description),
    priority: severities[Number(row.priority)],
  }));
}

function triggersIn(value: Value | undefined): Target[] {
  if (!isTree(value)) return [];
  const own = entries(value.triggers).map((it) => ({
    value: textOf(it.name),
    priority: (it.priority ?? severities[0]) as Severity,
  }));
  return [...own, ...entries(value.items).flatMap(triggersIn)];
}

async function declaredTriggers(host: string, zabbix: Zabbix): Promise<Target[] | undefined> {
  const found: Target[] = [];
  const owners = new Set([host]);
  for (const owner of owners) {
    const specs = ["Host", "Template"].map((kind) => zabbix.declared(kind)).find((it) => it.has(owner));
    const body = specs?.get(owner)?.body;
    if (specs && !body) return undefined;
    for (const { name } of entries(body?.templates)) owners.add(textOf(name));
    // What discovery has made is on the server alone.
    found.push(...triggersIn(body), ...((await triggersOf(owner, zabbix)) ?? []));
  }
  return found;
}

const triggers: Targets = {
  noun: "trigger",
  owner: { kinds: ["Host", "Template"], field: "host" },
  ifSeveral: "Give the priority of one, or rename it.",
  existing: ({ host }, zabbix) => triggersOf(textOf(host), zabbix),
  declared: ({ host }, zabbix) => declaredTriggers(textOf(host), zabbix),
  async named(id, zabbix) {
    const [row] = await zabbix.api.get("trigger", { output: ["triggerid"], selectHosts: ["host"], triggerids: [id] });
    const hosts = entries(row?.hosts)
      .map((it) => textOf(it.host))
      .sort();
    const all = (hosts[0] && (await triggersOf(hosts[0], zabbix))) || [];
    const own = all.find((it) => it.id === id);
    if (!own) return [];
    const { value, priority } = own;
    const hasNamesake = all.some((it) => it !== own && it.value === value);
    return hosts.flatMap((host) => {
      const [short, full] = [
        { host, value },
        { host, value, priority },
      ];
      return hasNamesake ? [full, short] : [short, full];
    });
  },
};

const asTarget = (check: Tree): Target => ({ id: textOf(check.dcheckid), value: checkName(check) });

const checks: Targets = {
  noun: "check",
  owner: { kinds: ["NetworkDiscovery"], field: "rule" },
  ifSeveral: "Give each a rule of its own.",
  async existing({ rule }, zabbix) {
    const [live] = await ruleKind.read({ names: [textOf(rule)] }, zabbix);
    return live && checksOf(live).map(asTarget);
  },
  async declared({ rule }, zabbix) {
    return declaredBody(networkDiscovery, zabbix, textOf(rule))?.checks.map(asTarget);
  },
  async named(id, zabbix) {
    const [row] = await zabbix.api.get("dcheck", { output: ["druleid"], dcheckids: [id] });
    const [live] = row ? await ruleKind.read({ ids: [textOf(row.druleid)] }, zabbix) : [];
    return live ? [{ rule: live.name, value: checkName(checksOf(live).find((it) => it.dcheckid === id) ?? {}) }] : [];
  },
};

const targets: Partial<Record<keyof ConditionTypes, Targets>> = { TRIGGER: triggers, DISCOVERY_CHECK: checks };

function matching(of: Targets, condition: Condition, candidates: Target[]): Target[] {
  const named = candidates.filter(({ value }) => value === condition.value);
  const found = named.filter(({ priority }) => !condition.priority || priority === condition.priority);
  if (found.length > 0) return found;
  const names = candidates.map(({ value }) => value);
  const ending =
    named.length > 0 ? ` of priority ${condition.priority}.` : `.${suggestion(textOf(condition.value), names)}`;
  throw new Refusal(
    `conditions: ${ownerOf(of, condition)} has no ${of.noun} ${quote(textOf(condition.value))}${ending}`,
  );
}

const ownerOf = ({ owner }: Targets, condition: Condition): string => quote(textOf(condition[owner.field]));

/** The id of the trigger or check that a condition names; nothing for a condition of another type. */
export async function targetId(condition: Condition, zabbix: Zabbix): Promise<string | undefined> {
  const of = targets[condition.type!];
  if (!of) return undefined;
  const candidates = await of.existing(condition, zabbix);
  if (!candidates) {
    const { kinds, field } = of.owner;
    const name = textOf(condition[field]);
    const absences = await Promise.all(
      kinds.map((it) => zabbix.directory.absence(it, name, zabbix.declared(it).keys())),
    );
    throw new Refusal(`conditions: ${absences.find((it) => it.endsWith("?")) ?? absences[0]}`);
  }
  const [target, other] = matching(of, condition, candidates);
  if (!other) return target!.id;
  const several = `several ${of.noun}s ${quote(other.value)}`;
  throw new Refusal(`conditions: ${ownerOf(of, condition)} has ${several}. ${of.ifSeveral}`);
}

/** Refuses, at preview, a trigger or check that neither exists nor is about to. */
export async function checkTarget(condition: Condition, zabbix: Zabbix): Promise<void> {
  const of = targets[condition.type!];
  if (!of?.owner.kinds.some((kind) => zabbix.declared(kind).has(textOf(condition[of.owner.field])))) {
    await targetId(condition, zabbix);
    return;
  }
  const candidates = await of.declared(condition, zabbix);
  if (candidates) matching(of, condition, candidates);
}

/** A decoded condition with each way to name the trigger or check that has this id, the usual one first. */
export async function spellingsOf(condition: Condition, id: string, zabbix: Zabbix): Promise<Condition[]> {
  const of = targets[condition.type!];
  if (!of) return [condition];
  const names = await of.named(id, zabbix);
  if (names.length === 0) return [{ ...condition, value: "(deleted or not visible)" }];
  return names.map((name) => ({ ...condition, ...name }));
}
