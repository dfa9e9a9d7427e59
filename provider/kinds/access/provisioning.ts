import type { ldapDirectory, saml } from "../../../sdk/model/access/directories";
import { entries, textOf, type FieldOf } from "../../../sdk/core/tree";
import type { BodyOf } from "../../../sdk/declare/declaration";
import type { Declaring } from "../../kind/declared";
import { effectIfAny, type Effect } from "../../kind/effect";
import { droppedIds } from "../../kind/entryIds";
import type { Change, Zabbix } from "../../kind/kind";

type Directory = BodyOf<typeof saml> | BodyOf<typeof ldapDirectory>;

/** Zabbix empties these when provisioning is turned off, unless they are sent too. */
export const provisionedAttributes = ["groupName", "userUsername", "userLastname"] satisfies FieldOf<Directory>[];

/** The media that users got from a mapping are deleted with it. */
export async function effectsOnMedia(
  declaration: Declaring<Directory>,
  change: Change<Directory>,
  { api }: Zabbix,
): Promise<Effect[]> {
  const dropped = new Set(droppedIds(declaration, "provisionMedia", change, api.version));
  if (dropped.size === 0) return [];
  const users = await api.get("user", {
    output: ["username"],
    filter: { userdirectoryid: change.live!.id },
    selectMedias: ["userdirectory_mediaid"],
    sortfield: "username",
  });
  const losers = users.filter(({ medias }) =>
    entries(medias).some((it) => dropped.has(textOf(it.userdirectory_mediaid))),
  );
  const isTurnedOff = change.spec.body.provisionStatus === "DISABLED";
  return effectIfAny({
    type: "OTHERS_DELETED",
    path: [{ field: isTurnedOff ? "provisionStatus" : "provisionMedia" }],
    action: "deletes provisioned media of",
    objects: losers.map(({ username }) => ({ noun: "user", name: textOf(username) })),
    remedy: isTurnedOff
      ? "Zabbix keeps media mappings only while provisioning is enabled."
      : "To edit a mapping and keep its media, leave either its name, or its type and its attribute, as they are.",
  });
}
