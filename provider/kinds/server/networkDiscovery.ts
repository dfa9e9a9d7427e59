import { checkName, networkDiscovery } from "../../../sdk/model/server/networkDiscovery";
import { entries, textOf } from "../../../sdk/core/tree";
import type { BodyOf } from "../../../sdk/declare/declaration";
import { apiKind } from "../../kind/apiKind";
import type { Live } from "../../kind/kind";

type Rule = BodyOf<typeof networkDiscovery>;
type Check = Rule["checks"][number] & { dcheckid?: string };

/** A rule's checks, each with its `dcheckid`. */
export const checksOf = ({ body, raw }: Live<Rule>): Check[] =>
  body.checks.map((check, index) => ({ ...check, dcheckid: textOf(entries(raw!.dchecks)[index]!.dcheckid) }));

/** From the closest likeness to the loosest. */
const likenesses: ((check: Check) => string)[] = [
  (check) => [checkName(check), check.snmpCommunity, check.snmpv3Securityname, check.snmpv3Contextname].join("\n"),
  checkName,
  ({ type, key }) => checkName({ type, key }),
  ({ type }) => textOf(type),
];

/** The id that each declared check keeps: actions and discovered services refer to it. */
function keptIds(declared: Check[], existing: Check[]): Map<Check, string> {
  const ids = new Map<Check, string>();
  const free = new Set(existing);
  for (const likeness of likenesses) {
    for (const check of declared.filter((it) => !ids.has(it))) {
      const match = [...free].find((it) => likeness(it) === likeness(check));
      if (match && free.delete(match)) ids.set(check, textOf(match.dcheckid));
    }
  }
  return ids;
}

export const kind = apiKind(
  networkDiscovery,
  { object: "drule", auditType: 23, id: "druleid", name: "name" },
  {
    fromRow: (row) => ({ proxyid: row.proxy_hostid, ...row }),
    toApi({ proxyid, ...params }, { spec, live }, { api }) {
      const declared = spec.body.checks;
      const ids = keptIds(declared, live ? checksOf(live) : []);
      const dchecks = entries(params.dchecks).map((check, index) => ({
        // Zabbix would keep the passphrases of a check whose security level is lowered.
        snmpv3_authpassphrase: "",
        snmpv3_privpassphrase: "",
        ...check,
        dcheckid: ids.get(declared[index]!),
      }));
      return { ...params, dchecks, [api.supports("proxyObjects") ? "proxyid" : "proxy_hostid"]: proxyid };
    },
  },
);
