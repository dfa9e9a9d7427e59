import type { z } from "zod";
import type { sharing } from "../../../sdk/model/visuals/sharing";
import { textOf, type Tree } from "../../../sdk/core/tree";
import type { Zabbix } from "../../kind/kind";

type Owned = { owner?: z.output<typeof sharing.owner> };

// Unlike other references, an owner that the program leaves out stays as it is.

export async function ownerIn({ userid }: Tree, { directory }: Zabbix): Promise<Owned> {
  return { owner: (await directory.names("User", [textOf(userid)])).get(textOf(userid)) };
}

export async function ownerParams({ owner }: Owned, { directory }: Zabbix): Promise<Tree> {
  return owner === undefined ? {} : { userid: (await directory.require("User", [owner]))[0] };
}
