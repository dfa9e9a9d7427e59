import { sla } from "../../../sdk/model/server/sla";
import { apiKind } from "../../kind/apiKind";
import { shownDeletion } from "../deletion/visuals";

export const kind = apiKind(
  sla,
  { object: "sla", auditType: 48, id: "slaid", name: "name" },
  { deletionEffects: shownDeletion("sla") },
);
