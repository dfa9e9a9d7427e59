import { proxyGroup } from "../../../sdk/model/server/proxy";
import { apiKind } from "../../kind/apiKind";

export const kind = apiKind(proxyGroup, { object: "proxygroup", id: "proxy_groupid", name: "name" });
