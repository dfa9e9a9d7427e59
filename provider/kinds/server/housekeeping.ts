import { housekeeping } from "../../../sdk/model/server/housekeeping";
import { singletonKind } from "../../kind/apiKind";
import { explainLeftOut } from "../../kind/leftOut";
import { effectsOnRetention } from "./retention";

export const kind = singletonKind(housekeeping, "housekeeping", {
  settingsAuditType: 41,
  explain: explainLeftOut,
  effects: effectsOnRetention,
});
