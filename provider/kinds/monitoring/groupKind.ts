import type { BodyOf } from "../../../sdk/declare/declaration";
import type { hostGroup } from "../../../sdk/model/monitoring/groups";
import { textOf } from "../../../sdk/core/tree";
import { apiKind } from "../../kind/apiKind";
import type { Declaring } from "../../kind/declared";
import type { Kind, Zabbix } from "../../kind/kind";
import { groupDeletion } from "../deletion/groups";

const auditTypes = { hostgroup: 14, templategroup: 50 };

type Group = BodyOf<typeof hostGroup>;

/** Before 6.2, templates are in host groups. */
export function groupKind(declaration: Declaring<Group>, own: keyof typeof auditTypes): Kind<Group> {
  /** The id of the group that has this UUID. */
  async function holderOf(uuid: string | undefined, { directory }: Zabbix): Promise<string | undefined> {
    const groups = await directory.all(declaration.kind);
    const holder = uuid ? groups.find((group) => group.uuid === uuid) : undefined;
    return holder && textOf(holder.groupid);
  }

  const params = { output: ["groupid", "name", "uuid"] };
  return apiKind(
    declaration,
    (api) => {
      const object = api.supports("templateGroups") ? own : "hostgroup";
      return { object, auditType: auditTypes[object], id: "groupid", name: "name", params };
    },
    {
      deletionEffects: groupDeletion,
      idWithUuid: ({ body }, zabbix) => holderOf(body.uuid, zabbix),
      async toApi(request, { spec, live }, zabbix) {
        if (live) return request;
        // A group that was renamed still has the UUID derived from its first name.
        const derived = spec.options?.derivedUuid;
        return (await holderOf(derived, zabbix)) ? request : { uuid: derived, ...request };
      },
    },
  );
}
