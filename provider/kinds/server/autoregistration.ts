import { autoregistration } from "../../../sdk/model/server/autoregistration";
import { singletonKind } from "../../kind/apiKind";
import { keyedKind } from "../../kind/keyedKind";

export const kind = keyedKind((withKey) =>
  singletonKind(autoregistration, "autoregistration", { settingsAuditType: 38, toApi: withKey }),
);
