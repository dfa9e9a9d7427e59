import { autoregistrationAction } from "../../../sdk/model/action";
import { actionKind } from "./actionKind";

export const kind = actionKind(autoregistrationAction);
