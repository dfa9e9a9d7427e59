import { fingerprint, image, imageTypes } from "../../../sdk/model/visuals/image";
import { Refusal } from "../../../sdk/core/refusal";
import { omit, textOf } from "../../../sdk/core/tree";
import { apiKind } from "../../kind/apiKind";
import { shownDeletion } from "../deletion/visuals";

export const kind = apiKind(
  image,
  { object: "image", auditType: 16, id: "imageid", name: "name" },
  {
    deletionEffects: shownDeletion("image"),
    select: () => ({ select_image: true }),
    fromApi: ({ name }, row) => ({
      name,
      type: Number(row.imagetype) === imageTypes.BACKGROUND ? ("BACKGROUND" as const) : ("ICON" as const),
      content: fingerprint(Buffer.from(textOf(row.image), "base64")),
      base64: textOf(row.image),
    }),
    // The fingerprint is enough for the record.
    view: ({ live }) => omit(live.body, "base64"),
    toApi: ({ name, type }, { spec, sent }) => ({ name, image: sent.content && spec.body.base64, imagetype: type }),
    async check({ spec, live }) {
      if (!live || live.body.type === spec.body.type) return;
      throw new Refusal(`type is ${live.body.type} on the server, and Zabbix cannot change it. Declare a new image.`);
    },
  },
);
