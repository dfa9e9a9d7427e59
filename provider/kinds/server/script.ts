import { script } from "../../../sdk/model/server/script";
import { apiKind } from "../../kind/apiKind";

export const kind = apiKind(script, { object: "script", id: "scriptid", name: "name" });
