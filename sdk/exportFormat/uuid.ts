import { parse, v5 } from "uuid";

const namespaces = new Map<string, Uint8Array>();

/** The UUID that zbxtemplar derives from `seed`: version 5, masked as version 4, which alone Zabbix accepts. */
export function uuidOf(seed: string, namespace = "Zbx Templar"): string {
  if (!namespaces.has(namespace)) namespaces.set(namespace, parse(v5(Buffer.from(namespace), v5.DNS)));
  const digits = v5(Buffer.from(seed), namespaces.get(namespace)!).replaceAll("-", "");
  return `${digits.slice(0, 12)}4${digits.slice(13)}`;
}
