import { expect, inject, test } from "vitest";
import { isWrite } from "../harness/relay.ts";
import { witness } from "../witness/witness.ts";

test.each([
  { version: "7.0", seed: 1, edits: 8 },
  { version: "6.0", seed: 2, edits: 4, mishaps: true },
] as const)("random edits on $version change only what their preview names", async (options) => {
  const { faults, tally } = await witness(inject("cluster"), options);
  expect(faults.join("\n\n")).toBe("");
  expect(tally["changed rows"]).toBeGreaterThan(options.edits);
});

test("the witness sees reset tuning, lost history and a dropped problem that come with a write", async () => {
  const { faults } = await witness(inject("cluster"), {
    version: "6.0",
    seed: 2,
    edits: 1,
    onStep(_, zabbix) {
      zabbix.relay.intercept = async (call, forward) => {
        if (isWrite(call))
          await zabbix.sql(
            "UPDATE triggers SET comments = ''; TRUNCATE trends_uint; DELETE FROM problem WHERE eventid = (SELECT min(eventid) FROM problem)",
          );
        return forward();
      };
    },
  });
  expect(faults[0]).toMatch(/triggers\.comments at Host\[.*: "Tuned" => ""/);
  expect(faults[0]).toMatch(/trends_uint of item .*: \d+ values were deleted/);
  expect(faults[0]).toMatch(/the open problem of trigger/);
});
