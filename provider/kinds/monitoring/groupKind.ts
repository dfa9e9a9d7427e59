import type { Declaration } from "../../../sdk/declare/declaration";
import { omit, textOf } from "../../../sdk/core/tree";
import { apiKind } from "../../kind/apiKind";
import type { Kind, Zabbix } from "../../kind/kind";

const auditTypes = { hostgroup: 14, templategroup: 50 };

/** Before 6.2, templates are in host groups. */
export function groupKind(declaration: Declaration, own: keyof typeof auditTypes): Kind {
  const holderOf = async (uuid: unknown, { directory }: Zabbix): Promise<string | undefined> =>
    textOf((await directory.all(declaration.kind)).find((group) => uuid && group.uuid === uuid)?.groupid) || undefined;

  const params = { output: ["groupid", "name", "uuid"] };
  return apiKind(
    declaration,
    (api) => {
      const object = api.supports("templateGroups") ? own : "hostgroup";
      return { object, auditType: auditTypes[object], id: "groupid", name: "name", params };
    },
    {
      idWithUuid: ({ body }, zabbix) => holderOf(body.uuid, zabbix),
      async toApi(request, { spec, live }, zabbix) {
        if (live) return request.uuid === live.uuid ? omit(request, "uuid") : request;
        // A group that was renamed still has the UUID derived from its first name.
        const derived = spec.options?.derivedUuid;
        return (await holderOf(derived, zabbix)) ? request : { uuid: derived, ...request };
      },
    },
  );
}
