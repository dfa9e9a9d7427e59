import type { z } from "zod";
import type { Declaration } from "../../sdk/declare/declaration";
import type { Zabbix } from "./kind";

/** A declaration whose specs have this body. */
export type Declaring<Body> = Declaration<string, z.ZodType, Body>;

/** The body that the program has declared under this name so far; without a name, that of a singleton. */
export function declaredBody<Body>({ kind, noun }: Declaring<Body>, zabbix: Zabbix, name = noun): Body | undefined {
  return zabbix.declared(kind).get(name)?.body as Body | undefined;
}
