import { expect, test } from "vitest";
import { newStack, newZabbix, versions } from "./index.ts";
import type { RealVersion } from "./postgres.ts";
import type { Project } from "./project.ts";
import type { Json } from "./relay.ts";
import type { Zabbix } from "./zabbix.ts";

/** One object's way through the shared lifecycle test. */
export interface Row {
  /** The class, and the Pulumi name. */
  kind: string;
  name: string;
  /** Its arguments as source text: at first, and after the update. */
  args: [first: string, updated: string];
  /** The object through the raw API; nothing when it does not exist. */
  get(): Promise<Json>;
  /** What `get` must match after each of the two. */
  holds: [first: Json, updated: Json];
  /** Changes it through the raw API, and what a preview must then say. */
  drift(object: Json): Promise<unknown>;
  reported: string | RegExp;
  /** Deletes it through the raw API. Left out when others depend on it, or it cannot be deleted. */
  remove?(object: Json): Promise<unknown>;
  /** `destroy` leaves it on the server. */
  stays?: boolean;
  /** The methods that adopting it may call, as it has write-only values. */
  resends?: string[];
}

/** Takes all rows through create, no change, update, drift, deletion on the server, adoption and destroy, in one stack. */
export async function goThroughLifecycle(project: Project, rows: Row[]): Promise<void> {
  const declare = (stage: 0 | 1) =>
    project.program(
      rows.map((row) => `new zabbix.${row.kind}(${JSON.stringify(row.name)}, ${row.args[stage]});`).join("\n"),
    );
  const confirm = async (stage: 0 | 1, when: string) => {
    for (const row of rows) expect(await row.get(), `${row.kind} ${row.name} ${when}`).toMatchObject(row.holds[stage]);
  };

  await declare(0).up();
  await confirm(0, "after create");
  await project.expectClean();
  await declare(1).up();
  await confirm(1, "after update");

  for (const row of rows) await row.drift(await row.get());
  const preview = await project.fails("preview", "--expect-no-changes");
  expect(preview.writes).toEqual([]);
  for (const row of rows) expect(preview.output).toMatch(row.reported);
  await project.up();
  await confirm(1, "after repair");

  const removable = rows.filter((row) => row.remove).toReversed();
  for (const row of removable) await row.remove!(await row.get());
  const { report } = await project.up();
  for (const { kind } of removable) {
    expect(report).toContainEqual(
      expect.objectContaining({ status: "MISS", path: expect.stringMatching(`^${kind}\\b`) }),
    );
  }
  await confirm(1, "after it was deleted on the server");

  project.stack = "adopter";
  project.env.ZABBIX_ADOPT = "true";
  const { writes } = await project.up();
  const resent = rows.flatMap((row) => row.resends ?? []);
  expect(writes.map(({ method }) => method).filter((method) => !resent.includes(method))).toEqual([]);
  await project.expectClean();

  await project.destroy();
  for (const row of rows) {
    if (row.stays) expect(await row.get()).toBeDefined();
    else expect(await row.get(), `${row.kind} ${row.name} after destroy`).toBeUndefined();
  }
}

/** Does that with a table of rows, on each version. */
export function lifecycleTest(
  title: string,
  rowsFor: (zabbix: Zabbix, version: RealVersion) => Row[] | Promise<Row[]>,
): void {
  test.each(versions)(`${title}: the whole lifecycle on %s`, async (version) => {
    const zabbix = await newZabbix(version);
    await goThroughLifecycle(newStack(zabbix), await rowsFor(zabbix, version));
  });
}
