import { Refusal } from "../../sdk/core/refusal";
import { quote } from "../../sdk/core/text";
import type { Kind, Live } from "../kind/kind";
import { Doubt } from "./doubt";
import { pulumiNameIn } from "./holders";
import { locate } from "./locate";
import type { Applied } from "./record";
import type { Message } from "./report";
import type { Run } from "./run";

/** Says something about the object at hand. */
type Tell = (message: Message) => Promise<void>;

/** Lets `force` make a warning of a doubt. */
async function unlessForced(error: unknown, run: Run, tell: Tell): Promise<undefined> {
  if (!(error instanceof Doubt) || !run.settings.force) throw error;
  await tell({ severity: "warning", text: `${error.reason} It is deleted all the same.` });
}

/** The object that goes with a deleted resource. None when it is gone, is another resource's too, or is a stranger. */
export async function objectToDelete(
  run: Run,
  kind: Kind,
  applied: Applied,
  urn: string | undefined,
  tell: Tell,
): Promise<Live | undefined> {
  if (applied.url !== run.api.url) {
    throw new Refusal(
      `it is on ${applied.url}, and zabbix:url is now ${run.api.url}, where nothing is deleted. ` +
        "Set the URL back, or forget the object with `pulumi state delete`.",
    );
  }
  const { live, stranger, isGuessed } = await locate(run, kind, applied, true);
  const found = live ?? stranger;
  if (!found || run.isHeld(kind, found.id, found.name)) return undefined;

  const holder = await run.holders.release(kind, found, urn).catch((error: unknown) => unlessForced(error, run, tell));
  if (holder) {
    await tell({
      severity: "info",
      text: `it is left to the resource ${quote(pulumiNameIn(holder))}, which holds it too.`,
    });
    return undefined;
  }
  if (isGuessed) {
    const doubt = new Doubt(
      `its id now has the name ${quote(found.name)}, and the audit log does not tell whether that is the same object.`,
      "If it is, give it its name back in Zabbix. If not, forget it with `pulumi state delete`.",
    );
    await unlessForced(doubt, run, tell);
    return found;
  }
  if (stranger) {
    await tell({
      severity: "warning",
      text: `it is gone. Its id now belongs to ${quote(found.name)}, which is left alone.`,
    });
  }
  return live;
}

/** Whether an attached object that a resource leaves for another is still some other resource's. */
export async function isLeftToAnother(run: Run, kind: Kind, left: Live, tell: Tell): Promise<boolean> {
  if (run.isHeld(kind, left.id, left.name)) return true;
  return (await run.holders.isShared(kind, left).catch((error: unknown) => unlessForced(error, run, tell))) ?? false;
}
