import type { Difference } from "../diff/diff";
import type { Change } from "./kind";

/** For kinds whose optional fields belong to the server once the program drops them: nothing is emptied. */
export async function explainLeftOut(found: { edits: Difference[] }, { spec }: Change): Promise<void> {
  found.edits = found.edits.filter(({ path }) => spec.body[path[0]!.field] !== undefined);
}
