import { standsFor, type Named } from "../../core/input";

/** A template that the stack does not declare, with handles on what is in it. `pulumi-zabbix pull --refs` writes these. */
export function templateRef<const Contents extends object>(
  name: string,
  contents: Contents,
): Named<"Template"> & Contents {
  return Object.freeze({ ...contents, kind: "Template" as const, name, [standsFor]: name });
}
