import { autoregistration } from "../../sdk/model/server/autoregistration";
import { singletonKind } from "./shared/apiKind";
import { keyedKind } from "./shared/keyedKind";

export const kind = keyedKind((withKey) => singletonKind(autoregistration, "autoregistration", { toApi: withKey }));
