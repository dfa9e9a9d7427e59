import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { Refusal } from "../../sdk/core/refusal";
import type { Login, Spec } from "../../sdk/core/spec";
import type { Tree } from "../../sdk/core/tree";
import type { Version } from "../../sdk/core/version";

/** The format of the saved outputs. Raise it, and migrate in `open`, when an older release could misread them. */
const format = 1;

/** What was applied, and how the server had it just afterwards. */
export interface Applied {
  url: string;
  version: Version;
  /** Absent when the answer to the creation never came. */
  id?: string;
  uuid?: string;
  spec: Spec;
  /** The values that the program marked as secret. */
  secrets: string[];
  /** The read-back, which drift is measured against. Absent when a write failed halfway. */
  witness?: Tree;
  memo: Tree;
  /** Seconds since 1970. */
  time: number;
  /** The audit log's last entry on the object's write-only values: empty for none, absent when it was unreadable. */
  lastAudit?: string;
  /** See `Session.applied`; `destroy` and `refresh` have no other way to know it. */
  login?: Login;
}

/** A resource's outputs. All but `format`, `kind` and `zabbixId` are secret. */
export interface Outputs extends Tree {
  format: number;
  kind: string;
  zabbixId: string;
  /** An `Applied` as JSON, under Brotli, in base 64. */
  record: string;
}

export function seal(kind: string, applied: Applied): Outputs {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 4 };
  const record = brotliCompressSync(JSON.stringify(applied), { params }).toString("base64");
  return { format, kind, zabbixId: applied.id ?? "", record };
}

export function open(outputs: Outputs): Applied {
  if (outputs.format !== format) {
    throw new Refusal(
      `The state has format ${outputs.format}, and this release of pulumi-zabbix reads format ${format}. Upgrade the package.`,
    );
  }
  return JSON.parse(brotliDecompressSync(Buffer.from(outputs.record, "base64")).toString()) as Applied;
}
