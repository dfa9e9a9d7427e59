import { serviceAction } from "../../../sdk/model/action";
import { actionKind } from "./actionKind";

export const kind = actionKind(serviceAction);
