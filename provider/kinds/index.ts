import { Refusal } from "../../sdk/refusal";
import { quote } from "../../sdk/text";
import type { Kind } from "./shared/kind";

/** The kind `HostGroup` is the export `kind` of `hostGroup.ts`. A run loads only those that it meets. */
export function kindOf(name: string): Kind {
  const file = `./${name.replace(/\W/g, "").replace(/^./, (letter) => letter.toLowerCase())}`;
  try {
    require.resolve(file);
  } catch {
    throw new Refusal(`This release of pulumi-zabbix has no kind ${quote(name)}. Upgrade the package.`);
  }
  return (require(file) as { kind: Kind }).kind;
}
