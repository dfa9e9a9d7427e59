import { textOf } from "../../sdk/core/tree";
import type { Difference } from "../diff/diff";
import type { Change } from "./kind";

/**
 * For kinds whose optional fields belong to the server while the program leaves them out. A field that the program drops
 * is not emptied, and one that it takes up changes from the server's value.
 */
export async function explainLeftOut(found: { edits: Difference[] }, { spec, live, previous }: Change): Promise<void> {
  found.edits = found.edits.flatMap((edit) => {
    const { field } = edit.path[0]!;
    if (spec.body[field] === undefined) return [];
    const present = live?.body[field];
    const isTakenUp = previous?.body[field] === undefined && present !== undefined && typeof present !== "object";
    if (!isTakenUp) return [edit];
    return textOf(present) === textOf(edit.after) ? [] : [{ ...edit, before: present }];
  });
}
