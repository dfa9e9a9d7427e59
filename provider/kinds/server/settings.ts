import { serverSettings } from "../../../sdk/model/server/settings";
import { singletonKind } from "../../kind/apiKind";

export const kind = singletonKind(serverSettings, "settings", { settingsAuditType: 40 });
