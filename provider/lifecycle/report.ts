import { appendFileSync, writeFileSync } from "node:fs";
import { labelOf } from "../../sdk/declare/declaration";
import { Refusal } from "../../sdk/core/refusal";
import { mask } from "../../sdk/core/secrecy";
import { quote } from "../../sdk/core/text";
import type { Value } from "../../sdk/core/tree";
import { howToSet } from "../api/settings";
import { isEntry, pathKey, type Difference, type Step } from "../diff/diff";
import type { EffectType } from "../kind/effect";
import type { Kind } from "../kind/kind";
import type { Finding } from "./assess";
import type { AuditEntry } from "./audit";
import { lineOf, masked, type Sides } from "../diff/wording";

export interface Message {
  severity: "info" | "warning";
  text: string;
}

/** A line of the JSON report. */
export interface ReportLine {
  /** `MISS`: in the code and not on the server. `EXTRA`: the other way round. `EFFECT`: what else a change costs. */
  status: "DIFF" | "MISS" | "EXTRA" | "EFFECT";
  path: string;
  local: Value | null;
  remote: Value | null;
  /** Where the change was made. */
  origin: "server" | "code";
  changedBy?: string;
  changedAt?: string;
  effect?: EffectType;
  objects?: { type: string; name: string; host?: string }[];
}

export interface Report {
  messages: Message[];
  lines: ReportLine[];
}

const bracket = (key: string | number | undefined): string => (key === undefined ? "" : `[${JSON.stringify(key)}]`);

/** How the JSON report names an object, or a place in it. */
export function reportPath({ declaration }: Kind, name: string, path: Step[] = []): string {
  const root = declaration.kind + (declaration.singleton ? "" : bracket(name));
  return root + path.map(({ field, key }) => `.${field}${bracket(key)}`).join("");
}

/** What a preview says about one object. Nothing, when nothing differs. */
export function reportOn(kind: Kind, finding: Finding, secrets: string[], author?: AuditEntry): Report {
  const { situation, change, edits, note } = finding;
  const label = labelOf(kind.declaration, change.spec.name);
  const root = reportPath(kind, change.spec.name);
  const changedAt = author?.time.toISOString().replace(".000", "");
  const by = author ? ` by ${quote(author.user)} at ${changedAt}` : "";
  const blame = author && { changedBy: author.user, changedAt };
  const aside = note ? ` (${note})` : "";
  const report: Report = { messages: [], lines: [] };

  function section(heading: string, differences: Difference[], sides: Sides, isAlarming = sides !== "edit"): void {
    const text = [heading, ...differences.map((it) => `  ${lineOf(it, sides, secrets)}`)].join("\n");
    const severity = isAlarming ? "warning" : "info";
    report.messages.push({ severity, text: mask(text, secrets) });
    for (const difference of differences) {
      const values = masked(difference, secrets);
      const [local = null, remote = null] = sides === "drift" ? values : values.toReversed();
      const path = reportPath(kind, change.spec.name, difference.path);
      const status = !isEntry(difference) ? "DIFF" : local === null ? "EXTRA" : "MISS";
      const origin = sides === "edit" ? "code" : "server";
      report.lines.push({ status, path: mask(path, secrets), local, remote, origin, ...(sides === "drift" && blame) });
    }
  }

  if (situation === "new" || situation === "deleted") {
    const origin = situation === "new" ? "code" : "server";
    const local = mask(change.spec.name, secrets);
    report.lines.push({ status: "MISS", path: mask(root, secrets), local, remote: null, origin, ...blame });
    if (situation === "deleted")
      section(`MISS ${label}: deleted on the server${by}${aside}; up will create it`, [], "drift");
  } else if (situation === "adopted") {
    const isUnset = kind.isUnset?.(change.live!) ?? false;
    const heading = isUnset ? "up will set it" : "exists on the server; up will take it over and change it";
    if (edits.length > 0) section(`DIFF ${label}: ${heading}`, edits, "takeover", !isUnset);
  } else if (situation === "unrecorded") {
    section(`DIFF ${label}: ${note}; up will apply it once and record it anew`, edits, "takeover", edits.length > 0);
  } else {
    // A change on the server that the code has since copied is not undone.
    const copied = new Map(edits.map((it) => [pathKey(it), it]));
    const drift = finding.drift.filter((it) => {
      const edit = copied.get(pathKey(it));
      return (
        !edit || !(isEntry(it) ? (edit.after === undefined) === (it.after === undefined) : edit.after === it.after)
      );
    });
    if (drift.length > 0) section(`DIFF ${label}: changed on the server${by}; up will restore it`, drift, "drift");
    if (edits.length > 0) section(`EDIT ${label}: changed in code; up will apply it`, edits, "edit");
  }
  return report;
}

/** The JSON report of one run. It is emptied at the start, so that an empty file means no difference. */
export class ReportFile {
  constructor(readonly path: string | undefined) {
    try {
      if (path) writeFileSync(path, "", { mode: 0o600 });
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      throw new Refusal(
        `The setting ${howToSet("report")} names ${quote(path!)}, which cannot be written (${code}). Correct it.`,
      );
    }
  }

  add(lines: ReportLine[]): void {
    if (this.path && lines.length > 0)
      appendFileSync(this.path, lines.map((line) => `${JSON.stringify(line)}\n`).join(""));
  }
}
