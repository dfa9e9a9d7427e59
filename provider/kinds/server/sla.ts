import { sla } from "../../../sdk/model/server/sla";
import { apiKind } from "../../kind/apiKind";

export const kind = apiKind(sla, { object: "sla", auditType: 48, id: "slaid", name: "name" });
