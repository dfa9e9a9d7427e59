import { hostGroup } from "../../../sdk/model/monitoring/groups";
import { groupKind } from "./groupKind";

export const kind = groupKind(hostGroup, "hostgroup");
