import { housekeeping } from "../../sdk/model/server/housekeeping";
import { singletonKind } from "./shared/apiKind";

export const kind = singletonKind(housekeeping, "housekeeping");
