import { serverSettings } from "../../sdk/model/server/settings";
import { singletonKind } from "./shared/apiKind";

export const kind = singletonKind(serverSettings, "settings");
