import { mfa } from "../../../sdk/model/access/authentication";
import { namesOf, releasing } from "./defaults";
import { apiKind } from "../../kind/apiKind";
import { mfaDeletion } from "../deletion/accounts";

export const kind = releasing(
  apiKind(
    mfa,
    { object: "mfa", auditType: 54, id: "mfaid", name: "name", unfiltered: true },
    { deletionEffects: mfaDeletion },
  ),
  {
    field: "mfa",
    id: "mfaid",
    successors: (zabbix) => namesOf(mfa.kind, zabbix),
    off: { mfaStatus: "DISABLED" },
  },
);
