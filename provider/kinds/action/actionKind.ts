import type { z } from "zod";
import { script } from "../../../sdk/model/server/script";
import { actionDeclarations, operationsIn, settleAction, type triggerAction } from "../../../sdk/model/action";
import { describeCondition, eventSources, type ActionKind } from "../../../sdk/model/action/conditions";
import { flatAction, nestedAction } from "../../../sdk/model/action/rows";
import type { Declaration } from "../../../sdk/declare/declaration";
import { problemsOf, Refusal, refuseIfAny } from "../../../sdk/core/refusal";
import { quote } from "../../../sdk/core/text";
import { entries, omit, textOf, type Tree } from "../../../sdk/core/tree";
import { kind as scriptKind } from "../server/script";
import { apiKind } from "../../kind/apiKind";
import { declaredBody, type Declaring } from "../../kind/declared";
import type { Change, Kind, Live, Zabbix } from "../../kind/kind";
import { together } from "../../kind/narrowing";
import { checkTarget, targetId, spellingsOf, type Condition } from "./targets";
import { shownDeletion } from "../deletion/visuals";

/** A trigger action has every field that the other kinds of action have. Compiling turns `condition` into `conditions`. */
type Action = Omit<z.output<typeof triggerAction.args>, "condition" | "conditions"> & { conditions: Condition[] };

async function checkName({ spec, live }: Change, eventsource: number, { api }: Zabbix): Promise<void> {
  if (live?.name === spec.name) return;
  const rows = await api.get("action", { output: ["eventsource"], filter: { name: spec.name } });
  const source = rows.map((row) => Number(row.eventsource)).find((it) => it !== eventsource);
  const other = actionDeclarations.find(({ kind }) => eventSources[kind] === source);
  if (other)
    throw new Refusal(`the ${other.noun} of this name is in the way, as all actions share their names. Rename one.`);
}

async function checkScripts({ spec }: Change, zabbix: Zabbix): Promise<void> {
  const names = [...new Set(operationsIn(spec.body).map((it) => textOf(it.script)))].filter(Boolean);
  const declared = zabbix.declared("Script");
  const outside = names.filter((name) => !declared.has(name));
  const existing = outside.length > 0 ? await scriptKind.read({ names: outside }, zabbix) : [];
  const bodyOf = (name: string) => declaredBody(script, zabbix, name) ?? existing.find((it) => it.name === name)?.body;
  refuseIfAny(
    names
      .filter((name) => (bodyOf(name)?.scope ?? "ACTION") !== "ACTION")
      .map((name) => `the script ${quote(name)} is not for actions. Give it the scope ACTION, or use another.`),
  );
}

/** For each action as `get` gave it: the ways to write each of its conditions, the usual one first. */
const spellingsByRow = new WeakMap<Tree, Condition[][]>();

/** A program may name a trigger by any of its hosts, and with a priority that it does not need. */
function inUsualSpelling(action: Action, { raw }: Live): Action {
  const spellings = spellingsByRow.get(raw!) ?? [];
  const conditions = action.conditions.map((condition) => {
    const isSame = (it: Condition): boolean =>
      it.priority === condition.priority && describeCondition(it) === describeCondition(condition);
    return (condition.type === "TRIGGER" && spellings.find((all) => all.some(isSame))?.[0]) || condition;
  });
  return settleAction({ ...action, conditions });
}

export function actionKind(declaration: Declaration<ActionKind>): Kind<Action> {
  const eventsource = eventSources[declaration.kind];
  return apiKind(
    declaration as Declaring<Action>,
    { object: "action", auditType: 5, id: "actionid", name: "name", params: { filter: { eventsource } } },
    {
      deletionEffects: shownDeletion("action"),
      fromRow: flatAction,
      async fromApi(body, row, zabbix) {
        const ids = entries((row.filter as Tree).conditions).map(({ value }) => textOf(value));
        const spellings = await Promise.all(body.conditions.map((it, index) => spellingsOf(it, ids[index]!, zabbix)));
        spellingsByRow.set(row, spellings);
        return settleAction({ ...body, conditions: spellings.map(([usual]) => usual!) });
      },
      expected: ({ body }, _, live) => (live ? inUsualSpelling(body, live) : body),
      companions: () => together("conditions", "evaltype", "formula"),
      async toApi(params, { sent, live }, zabbix) {
        const ids = await Promise.all((sent.conditions ?? []).map((it) => targetId(it, zabbix)));
        const conditions =
          params.conditions && entries(params.conditions).map((it, index) => ({ value: ids[index], ...it }));
        const request = nestedAction({ ...params, conditions, eventsource });
        return live ? omit(request, "eventsource") : request;
      },
      async check(change, zabbix) {
        const outcomes = await Promise.allSettled([
          checkName(change, eventsource, zabbix),
          checkScripts(change, zabbix),
          ...change.spec.body.conditions.map((it) => checkTarget(it, zabbix)),
        ]);
        refuseIfAny(outcomes.flatMap((it) => (it.status === "rejected" ? problemsOf(it.reason) : [])));
      },
    },
  );
}
