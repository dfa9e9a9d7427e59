import { textOf, type Tree } from "../../../sdk/core/tree";
import type { Zabbix } from "../../kind/kind";

// Unlike other references, an owner that the program leaves out stays as it is.

export async function ownerIn({ userid }: Tree, { directory }: Zabbix): Promise<Tree> {
  return { owner: (await directory.names("User", [textOf(userid)])).get(textOf(userid)) };
}

export async function ownerParams({ owner }: Tree, { directory }: Zabbix): Promise<Tree> {
  return owner === undefined ? {} : { userid: (await directory.require("User", [textOf(owner)]))[0] };
}
