import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { z } from "zod";
import { accessing, unreadable } from "../../core/textFile";
import { Refusal } from "../../core/refusal";
import { plainShape } from "../../core/shape";
import type { Spec } from "../../core/spec";
import { textOf } from "../../core/tree";
import { declare } from "../../declare/declaration";
import { name, words } from "../../declare/fields";

export const imageTypes = { ICON: 1, BACKGROUND: 2 };

const args = z.strictObject({
  /** The name. Defaults to the Pulumi name. */
  name: name(64).optional(),
  /** What maps use it for. Zabbix cannot change this once the image exists. */
  type: words(imageTypes).default("ICON"),
  /** A PNG, JPEG, GIF or WebP file of at most 1 MiB. A relative path starts at the folder of the program. */
  path: z.string().min(1).optional(),
  /** The content in Base64, instead of `path`. */
  content: z.string().min(1).optional(),
});

const limit = 2 ** 20;
const tooLarge = "it is larger than the 1 MiB that Zabbix takes. Make it smaller";
const signature = /^(\x89PNG|\xff\xd8\xff|GIF8|RIFF.{4}WEBP)/s;

/** What stands for an image's content in comparisons and reports. */
export const fingerprint = (bytes: Buffer): string =>
  `${bytes.length} bytes, SHA-256 ${createHash("sha256").update(bytes).digest("hex").slice(0, 16)}`;

function bytesOf({ path, content }: z.output<typeof args>): Buffer {
  if (!path === !content) throw new Refusal("give either path or content.");
  if (!path) return Buffer.from(content!, "base64");
  const found = accessing(path, () => statSync(path));
  if (!found.isFile() || found.size > limit) throw unreadable(path, found.isFile() ? tooLarge : "it is not a file");
  return accessing(path, () => readFileSync(path));
}

export const image = declare({
  kind: "Image",
  noun: "image",
  args,
  section: "images",
  compile(given, context) {
    const bytes = bytesOf(given);
    const source = given.path ?? "content";
    if (bytes.length > limit) throw unreadable(source, tooLarge);
    if (!signature.test(bytes.toString("latin1", 0, 12)))
      throw unreadable(source, "it is not a PNG, JPEG, GIF or WebP image");
    const body = {
      name: context.name,
      type: given.type,
      content: fingerprint(bytes),
      base64: bytes.toString("base64"),
    };
    return { name: context.name, body };
  },
  argumentsOf: ({ body }) => ({
    name: body.name,
    ...(body.type !== "ICON" && { type: body.type }),
    content: body.base64,
  }),
  shape: () => ({ field: (field) => ({ ...plainShape, ignored: field === "base64" }) }),
  fromExport(entry): Spec {
    const type = textOf(entry.imagetype) === String(imageTypes.BACKGROUND) ? "BACKGROUND" : "ICON";
    return image.compile({ type, content: textOf(entry.encodedImage) }, { name: textOf(entry.name) });
  },
});
