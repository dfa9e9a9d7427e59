import { maintenance } from "../../../sdk/model/server/maintenance";
import { apiKind } from "../../kind/apiKind";

export const kind = apiKind(
  maintenance,
  { object: "maintenance", auditType: 27, id: "maintenanceid", name: "name" },
  {
    select: (api) => ({ [api.supports("templateGroups") ? "selectHostGroups" : "selectGroups"]: ["groupid"] }),
    fromRow: (row) => ({ groups: row.hostgroups, ...row }),
  },
);
