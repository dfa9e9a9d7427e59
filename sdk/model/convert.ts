import type { Tree } from "../core/tree";
import type { Version } from "../core/version";
import { convertWith } from "../exportFormat/convert";
import { host } from "./monitoring/host";
import { template } from "./monitoring/template";
import { additionsIn } from "./monitoring/versions";
import { mediaType } from "./server/mediaType";

/**
 * The content of `zabbix_export` in the format `to`, saying the same; as it is when it is not newer. What `to` cannot
 * hold is refused, all of it at once.
 */
export function convertDown(document: Tree, to: Version): Tree {
  const declared = [
    ...additionsIn(template.args, "template"),
    ...additionsIn(host.args, "host"),
    ...additionsIn(mediaType.args, "mediaType"),
  ];
  return convertWith(declared, document, to);
}
