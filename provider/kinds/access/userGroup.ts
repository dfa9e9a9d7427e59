import { userGroup } from "../../../sdk/model/access/userGroup";
import { refuseIfAny } from "../../../sdk/core/refusal";
import { quote } from "../../../sdk/core/text";
import { entries, omit, textOf } from "../../../sdk/core/tree";
import type { BodyOf } from "../../../sdk/declare/declaration";
import { releasing } from "./defaults";
import { refuseLockOut } from "./lockOut";
import { forecastOf } from "./forecast";
import { sparing } from "./sparing";
import { apiKind } from "../../kind/apiKind";
import type { Managed } from "../../kind/kind";
import { together } from "../../kind/narrowing";
import { userGroupDeletion } from "../deletion/accounts";

type Group = BodyOf<typeof userGroup>;
type Right = Group["hostGroups"][number];

/** Before 6.2 there is one list of rights, and only the program tells which of its groups hold templates. */
function sortedRights({ spec, live }: Managed<Group>): Group {
  if (!live.raw?.rights) return live.body;
  const isIn = (field: "hostGroups" | "templateGroups", { group }: Right): boolean =>
    spec.body[field].some((it) => it.group === group);
  const rights = live.body.hostGroups;
  return {
    ...live.body,
    hostGroups: rights.filter((right) => isIn("hostGroups", right) || !isIn("templateGroups", right)),
    templateGroups: rights.filter((right) => isIn("templateGroups", right)),
  };
}

const clashes = ({ hostGroups, templateGroups }: Group): string[] =>
  templateGroups
    .filter(({ group, permission }) => hostGroups.some((it) => it.group === group && it.permission !== permission))
    .map(({ group }) => `${quote(group)} has two permissions, but before Zabbix 6.2 it is one group. Give it one.`);

const plain = apiKind(
  userGroup,
  { object: "usergroup", auditType: 11, id: "usrgrpid", name: "name" },
  {
    deletionEffects: userGroupDeletion,
    select: (api) =>
      api.supports("templateGroups")
        ? { selectHostGroupRights: "extend", selectTemplateGroupRights: "extend" }
        : { selectRights: "extend" },
    fromRow: (row) => ({ hostgroup_rights: row.rights, ...row }),
    view: sortedRights,
    companions: (api) => (api.supports("templateGroups") ? {} : together("hostGroups", "templateGroups")),
    toApi(request, _, { api }) {
      if (api.supports("templateGroups") || !request.hostgroup_rights) return request;
      const rights = [...entries(request.hostgroup_rights), ...entries(request.templategroup_rights)];
      const once = new Map(rights.map((right) => [right.id, right]));
      return { ...omit(request, "hostgroup_rights", "templategroup_rights"), rights: [...once.values()] };
    },
    async check(change, zabbix) {
      if (!zabbix.api.supports("templateGroups")) refuseIfAny(clashes(change.spec.body));
      await refuseLockOut(userGroup.kind, change, zabbix);
    },
  },
);

const released = releasing(plain, {
  field: "disabledUserGroup",
  id: "disabled_usrgrpid",
  async successors({ api }) {
    const disabled = await api.get("usergroup", {
      output: ["name"],
      filter: { users_status: 1 },
      sortfield: "usrgrpid",
    });
    return disabled.map(({ name }) => textOf(name));
  },
  off: { ldapJitStatus: "DISABLED" },
});

export const kind = sparing(released, async ({ live }, zabbix) => {
  const { groups } = await forecastOf(zabbix).self();
  return groups.includes(live.name) ? "the provider's own user is in it" : undefined;
});
