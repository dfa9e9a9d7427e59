import { housekeeping } from "../../../sdk/model/server/housekeeping";
import { singletonKind } from "../../kind/apiKind";

export const kind = singletonKind(housekeeping, "housekeeping", { settingsAuditType: 41 });
