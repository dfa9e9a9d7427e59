import { proxyGroup } from "../../../sdk/model/server/proxy";
import { apiKind } from "../../kind/apiKind";

export const kind = apiKind(proxyGroup, { object: "proxygroup", auditType: 55, id: "proxy_groupid", name: "name" });
