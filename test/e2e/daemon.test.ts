import { expect, onTestFinished, test } from "vitest";
import { startAgent, until } from "../harness/daemon.ts";
import { newDaemon, newStack, newZabbix } from "../harness/index.ts";

test("beside the daemon, a declared host is polled, discovers, raises a problem and loses a removed item's history", async () => {
  const zabbix = await newZabbix();
  const daemon = await newDaemon(zabbix, { polls: true });
  const agent = await startAgent();
  onTestFinished(() => agent.stop());
  const program = (rules: string): string => `
    const { discovery, item } = zabbix;
    const used = item.trapper({ key: "used[{#DISK}]", name: "Used" });
    const full = { name: "{#DISK} is full", expression: used.last().gt(90) };
    const disks = discovery.trapper({ key: "disks", name: "Disks", itemPrototypes: [used], triggerPrototypes: [full] });
    new zabbix.Host("web-1", {
      groups: ["Linux servers"],
      interfaces: [{ ip: "127.0.0.1", port: "${agent.port}" }],
      items: [item.agent({ key: "agent.hostname", name: "Name", valueType: "CHAR", delay: "1s" })],
      discoveryRules: [${rules}],
    });`;
  const stack = newStack(zabbix);
  await stack.program(program("disks")).up();
  await daemon.reload();
  expect(await until("a polled value", () => zabbix.sql("SELECT value FROM history_str LIMIT 1"))).toBe("agent");

  await daemon.send({ host: "web-1", key: "disks", value: [{ "{#DISK}": "sda" }] });
  await daemon.reload();
  await daemon.send({ host: "web-1", key: "used[sda]", value: 95 });
  expect(await zabbix.sql("SELECT name FROM problem WHERE source = 0")).toBe("sda is full");
  await expect(daemon.send({ host: "web-1", key: "used[sdb]", value: 1 })).rejects.toThrow("failed: 1");
  await stack.expectClean();

  await stack.program(program("")).up();
  expect(await zabbix.sql("SELECT value FROM history_uint")).toBe("95");
  await daemon.housekeep();
  expect(await zabbix.sql("SELECT value FROM history_uint")).toBe("");
});
