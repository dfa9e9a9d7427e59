import { regularExpression } from "../../../sdk/model/server/regularExpression";
import { apiKind } from "../../kind/apiKind";

export const kind = apiKind(regularExpression, { object: "regexp", auditType: 28, id: "regexpid", name: "name" });
