import { script } from "../../../sdk/model/server/script";
import { apiKind } from "../../kind/apiKind";

export const kind = apiKind(script, { object: "script", auditType: 25, id: "scriptid", name: "name" });
