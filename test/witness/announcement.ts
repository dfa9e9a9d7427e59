import type { Json } from "../harness/relay.ts";
import type { Place, Step } from "./places.ts";

/** A `DIFF`, `MISS` or `EXTRA` line of the report, or a deletion that Pulumi lists. */
export interface Line {
  status: string;
  path: { field: string; key?: string }[];
  text: string;
}

/** One object of an `EFFECT` line. */
export interface Warning {
  effect: string;
  name: string;
  host?: string;
  text: string;
}

/** All that the user was told before the writes. */
export interface Announcement {
  lines: Line[];
  warnings: Warning[];
}

const pathOf = (text: string): Line["path"] =>
  [...text.matchAll(/(\w+)(?:\[("(?:[^"\\]|\\.)*"|\d+)\])?/g)].map(([, field, key]) => ({
    field: field!,
    key: key && String(JSON.parse(key)),
  }));

export function announcementOf(report: Json[]): Announcement {
  const lines = report
    .filter(({ status }) => status !== "EFFECT")
    .map(({ status, path, local, remote }) => ({
      status,
      path: pathOf(path),
      text: `${status} ${path} ${JSON.stringify(remote)} => ${JSON.stringify(local)}`,
    }));
  const warnings = report.flatMap(({ effect, path, objects = [] }) =>
    objects.map(({ type, name, host }: Json) => ({
      effect,
      name,
      host,
      text: `${effect} ${path}: ${type} "${name}"${host ? ` on "${host}"` : ""}`,
    })),
  );
  return { lines, warnings: [...new Map<string, Warning>(warnings.map((it: Warning) => [it.text, it])).values()] };
}

/** The report spells a field as the export format does, or as the program does. */
const spelling = (field: string): string => field.replaceAll("_", "").toLowerCase();

/** Whether one of the two leads to the other. */
export const overlaps = ({ path }: Line, steps: Step[]): boolean =>
  path.slice(0, steps.length).every(({ field, key }, index) => {
    const step = steps[index]!;
    return spelling(field) === spelling(step.field) && (key === undefined || (step.keys?.includes(key) ?? true));
  });

/** The steps of a place that are the object which a warning names. */
export const stepsNamed = ({ name, host }: Warning, { steps }: Place): Step[] =>
  steps.filter(
    (step, depth) =>
      step.object &&
      step.keys?.includes(name) &&
      (depth === 0 ? host === undefined : host !== undefined && steps[0]!.keys!.includes(host)),
  );
