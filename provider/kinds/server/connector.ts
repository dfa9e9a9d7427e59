import { connector } from "../../../sdk/model/server/connector";
import { apiKind } from "../../kind/apiKind";

export const kind = apiKind(connector, { object: "connector", auditType: 51, id: "connectorid", name: "name" });
