import { v5 } from "uuid";

/** The UUID that zbxtemplar derives from `seed`: version 5, masked as version 4, which alone Zabbix accepts. */
export function uuidOf(seed: string, namespace = "Zbx Templar"): string {
  const digits = v5(Buffer.from(seed), v5(namespace, v5.DNS)).replaceAll("-", "");
  return `${digits.slice(0, 12)}4${digits.slice(13)}`;
}
