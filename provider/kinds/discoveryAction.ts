import { discoveryAction } from "../../sdk/model/action";
import { actionKind } from "./action/kind";

export const kind = actionKind(discoveryAction);
