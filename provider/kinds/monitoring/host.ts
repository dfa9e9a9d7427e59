import { pick } from "../../../sdk/core/tree";
import { host } from "../../../sdk/model/monitoring/host";
import type { Kind } from "../../kind/kind";
import { hostDeletion } from "../deletion/owners";
import { addOverrides } from "./owner/overrides";
import { ownerKind } from "./owner/ownerKind";
import { countSelections, withoutDefaults } from "./owner/unexported";

const table = { object: "host", auditType: 4, id: "hostid", name: "host", many: true };

export const kind: Kind = {
  ...ownerKind(
    { declaration: host, table },
    {
      select: {
        output: ["hostid", "host", "ipmi_password"],
        selectParentTemplates: ["templateid"],
        ...countSelections,
      },
      fromExport: (body, row) => ({ ...body, ...withoutDefaults(pick(row, "ipmi_password")) }),
      complete: (lives, { api }) => addOverrides(api, lives),
    },
  ),
  deletionEffects: hostDeletion,
};
