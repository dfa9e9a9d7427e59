import { entries, isTree, omit, textOf, type Tree } from "../../../../sdk/core/tree";
import { defaultsIn } from "../../../../sdk/exportFormat/defaults";
import type { Client } from "../../../api/client";
import type { Vocabulary } from "./vocabulary";

const blankDetails = { community: "", contextname: "", securityname: "", authpassphrase: "", privpassphrase: "" };

/** An interface with every field spelt out, so that one that the code has dropped returns to its default. */
export function interfaceParameters(entry: Tree, words: Vocabulary, api: Client): Tree {
  const defaults = defaultsIn(api.version);
  const lacking = [
    api.supports("snmpRepetitions") ? [] : "max_repetitions",
    api.supports("snmpRetries") ? [] : "retries",
  ];
  const details = {
    ...omit<Tree>(defaults.snmp, ...lacking.flat()),
    ...blankDetails,
    ...(isTree(entry.details) && entry.details),
  };
  const { default: main, ...rest } = words.coded<Tree>({
    dns: "",
    ...defaults.interface,
    ...omit(entry, "interface_ref", "details"),
    ...(entry.type === "SNMP" && { details }),
  });
  return { ...rest, main };
}

/** A host's declared interfaces beside those that it has. */
export interface Pairing {
  /** As the API takes them, each with the id of the one that it stands for, if any. */
  wanted: Tree[];
  /** The others. Items may use them until the end, and they stop being the default when another of their type is. */
  dropped: Tree[];
  /** The id for each `interface_ref`. */
  ids: Map<string, string>;
}

export const interfaceOutput = ["interfaceid", "hostid", "type", "main", "ip", "dns", "port"];

export function pairInterfaces(body: Tree, rows: Tree[], words: Vocabulary, api: Client): Pairing {
  const declared = entries(body.interfaces);
  const wanted = declared.map((entry) => interfaceParameters(entry, words, api));
  const free = new Set(rows);
  for (const fields of [
    ["type", "ip", "dns", "port", "main"],
    ["type", "ip", "dns", "port"],
    ["type", "main"],
    ["type"],
  ]) {
    for (const entry of wanted.filter(({ interfaceid }) => !interfaceid)) {
      const row = [...free].find((it) => fields.every((field) => it[field] === entry[field]));
      if (row && free.delete(row)) entry.interfaceid = row.interfaceid;
    }
  }
  const isReplaced = (row: Tree): boolean => wanted.some(({ type }) => type === row.type);
  return {
    wanted,
    dropped: [...free].map((row) => ({ interfaceid: row.interfaceid, main: isReplaced(row) ? "0" : row.main })),
    ids: new Map(declared.map((entry, index) => [textOf(entry.interface_ref), textOf(wanted[index]!.interfaceid)])),
  };
}
