import { conditionTypes, eventSources } from "../../../sdk/model/action/conditions";
import { checkName, networkDiscovery } from "../../../sdk/model/server/networkDiscovery";
import { entries, textOf, type Tree } from "../../../sdk/core/tree";
import type { BodyOf } from "../../../sdk/declare/declaration";
import { apiKind } from "../../kind/apiKind";
import { effectIfAny, type Effect } from "../../kind/effect";
import { droppedIds } from "../../kind/entryIds";
import type { Change, Live, Zabbix } from "../../kind/kind";

type Rule = BodyOf<typeof networkDiscovery>;
type Check = Rule["checks"][number] & { dcheckid: string };

/** A rule's checks, each with its `dcheckid`. */
export const checksOf = ({ body, raw }: Live<Rule>): Check[] =>
  body.checks.map((check, index) => ({ ...check, dcheckid: textOf(entries(raw!.dchecks)[index]!.dcheckid) }));

const checkCondition = conditionTypes.DISCOVERY_CHECK.code;

/** With a check go the services that it has found. Zabbix 6.0 also disables the actions that name it, where 7.0 refuses. */
async function effects(change: Change<Rule>, zabbix: Zabbix): Promise<Effect[]> {
  const { api } = zabbix;
  const dcheckids = droppedIds(networkDiscovery, "checks", change, api.version);
  if (dcheckids.length === 0) return [];
  const [actions, services] = await Promise.all([
    api.get("action", {
      output: ["actionid", "name"],
      filter: { eventsource: eventSources.DiscoveryAction },
      selectFilter: "extend",
    }),
    api.get("dservice", { output: ["dcheckid", "ip", "port"], dcheckids }),
  ]);
  // The stack's own actions get their conditions from the program.
  const inStack = await Promise.all(
    actions.map(({ actionid }) => zabbix.isInStack("DiscoveryAction", textOf(actionid))),
  );
  const others = actions.filter((_, index) => !inStack[index]);

  return checksOf(change.live!)
    .filter(({ dcheckid }) => dcheckids.includes(dcheckid))
    .flatMap((check) => {
      const path = [{ field: "checks", key: checkName(check), noun: "check" }];
      const namesIt = ({ conditiontype, value }: Tree): boolean =>
        Number(conditiontype) === checkCondition && value === check.dcheckid;
      return [
        ...effectIfAny({
          type: "ACTION_CHANGED",
          path,
          action: "takes a condition from, and so disables,",
          objects: others
            .filter(({ filter }) => entries((filter as Tree).conditions).some(namesIt))
            .map(({ name }) => ({ noun: "action", name: textOf(name) })),
          remedy: "Take the condition out of the action first.",
        }),
        ...effectIfAny({
          type: "OTHERS_CHANGED",
          path,
          action: "forgets the discovery of",
          objects: services
            .filter(({ dcheckid }) => dcheckid === check.dcheckid)
            .map(({ ip, port }) => ({
              noun: "service",
              name: Number(port) ? `${textOf(ip)} port ${textOf(port)}` : textOf(ip),
            })),
        }),
      ];
    });
}

export const kind = apiKind(
  networkDiscovery,
  { object: "drule", auditType: 23, id: "druleid", name: "name" },
  {
    fromRow: (row) => ({ proxyid: row.proxy_hostid, ...row }),
    toApi: ({ proxyid, dchecks, ...params }, _, { api }) => ({
      ...params,
      // Zabbix would keep the passphrases of a check whose security level is lowered.
      dchecks:
        dchecks &&
        entries(dchecks).map((check) => ({ snmpv3_authpassphrase: "", snmpv3_privpassphrase: "", ...check })),
      [api.supports("proxyObjects") ? "proxyid" : "proxy_hostid"]: proxyid,
    }),
    effects,
  },
);
