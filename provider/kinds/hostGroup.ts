import { hostGroup } from "../../sdk/model/groups";
import { groupKind } from "./shared/group";

export const kind = groupKind(hostGroup, "hostgroup");
