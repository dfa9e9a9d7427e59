import { serverSettings } from "../../../sdk/model/server/settings";
import { singletonKind } from "../../kind/apiKind";
import { explainLeftOut } from "../../kind/leftOut";

export const kind = singletonKind(serverSettings, "settings", { settingsAuditType: 40, explain: explainLeftOut });
