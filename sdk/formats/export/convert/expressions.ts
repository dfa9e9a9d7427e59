import type { Tree } from "../../../tree";
import type { Place } from "./step";

type Rewrite = (entity: Tree, place: Place) => void;

export function expressionsBefore(_version: string): Record<"item" | "mediaType", Rewrite> {
  return { item() {}, mediaType() {} };
}
