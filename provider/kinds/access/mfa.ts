import { mfa } from "../../../sdk/model/access/authentication";
import { namesOf, releasing } from "./defaults";
import { apiKind } from "../../kind/apiKind";

export const kind = releasing(
  apiKind(mfa, { object: "mfa", auditType: 54, id: "mfaid", name: "name", unfiltered: true }),
  {
    field: "mfa",
    id: "mfaid",
    successors: (zabbix) => namesOf(mfa.kind, zabbix),
    off: { mfaStatus: "DISABLED" },
  },
);
