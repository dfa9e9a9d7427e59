import { housekeeping } from "../../../sdk/model/server/housekeeping";
import { singletonKind } from "../../kind/apiKind";
import { effectsOnRetention } from "./retention";

export const kind = singletonKind(housekeeping, "housekeeping", { settingsAuditType: 41, effects: effectsOnRetention });
