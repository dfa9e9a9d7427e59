import { script } from "../../sdk/model/server/script";
import { apiKind } from "./shared/apiKind";

export const kind = apiKind(script, { object: "script", id: "scriptid", name: "name" });
