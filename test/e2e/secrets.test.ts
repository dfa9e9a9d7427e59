import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { newProject, newZabbix } from "../harness/index.ts";

const markers = {
  config: "marker-in-config",
  environment: "marker-in-environment",
  macro: "marker-in-macro",
  community: "marker-in-community",
  password: "marker-in-login-1",
  psk: "c0ffee".repeat(6),
};

test("no secret, nor a hash of one, is in any output, report, rendered file or state; unknowns do no harm", async () => {
  const zabbix = await newZabbix();
  const project = newProject(zabbix).program(`
    const fromConfig = new pulumi.Config().requireSecret("key");
    const group = new zabbix.HostGroup("Fresh");
    const host = new zabbix.Host("web-1", {
      groups: [group],
      description: pulumi.secret(process.env.MARKER),
      interfaces: [{ ip: "192.0.2.1", details: { community: "${markers.community}" } }],
      macros: [zabbix.macro.secret("HIDDEN", "${markers.macro}")],
      items: [zabbix.item.http({
        key: "api", name: "API", url: "http://localhost/",
        headers: [{ name: "X-Key", value: pulumi.interpolate\`Bearer \${fromConfig}\` }],
      })],
    });
    new zabbix.Template("Guarded", { groups: ["Templates"], macros: [zabbix.macro.secret("HIDDEN", "${markers.macro}")] });
    new zabbix.HostEncryption("web-1", { host, connect: "PSK", pskIdentity: "web-1", psk: "${markers.psk}" });
    new zabbix.User("jo", { role: "User role", groups: ["Guests"], password: "${markers.password}" });
    if (!process.env.RENDER) new zabbix.Host("later", {
      groups: group.zabbixId.apply(() => ["Fresh"]),
      description: pulumi.interpolate\`After host \${host.zabbixId}\`,
    });`);
  project.env.MARKER = markers.environment;
  await project.succeeds("config", "set", "--secret", "key", markers.config);
  await project.succeeds("config", "set", "--secret", "zabbix:token", zabbix.token);
  const runs = [await project.succeeds("up", "--yes", "--diff")];
  expect(JSON.stringify(runs[0].calls.map(({ params }) => params))).not.toContain("04da6b54");

  const [{ hostid, interfaces, items }] = await zabbix.api("host.get", {
    filter: { host: "web-1" },
    selectInterfaces: "extend",
    selectItems: ["itemid", "headers"],
  });
  expect(items[0].headers).toEqual([{ name: "X-Key", value: `Bearer ${markers.config}` }]);
  expect(await zabbix.sql("SELECT description FROM hosts WHERE host = 'later'")).toBe(`After host ${hostid}`);
  await zabbix.api("host.update", { hostid, description: "drifted-description" });
  const [{ templateid, macros }] = await zabbix.api("template.get", {
    filter: { host: "Guarded" },
    selectMacros: "extend",
  });
  await zabbix.api("template.update", {
    templateid,
    macros: [{ hostmacroid: macros[0].hostmacroid, value: "drifted-macro" }],
  });
  await zabbix.api("item.update", { itemid: items[0].itemid, headers: [{ name: "X-Key", value: "drifted-header" }] });
  await zabbix.api("hostinterface.update", {
    interfaceid: interfaces[0].interfaceid,
    details: { version: 2, community: "drifted-community" },
  });
  runs.push(await project.preview("--json"), await project.up("--diff"), await project.succeeds("stack", "export"));
  expect(runs[2].report.map(({ path }) => path).toSorted()).toEqual([
    'Host["web-1"].description',
    'Host["web-1"].interfaces["SNMP"].details.community',
    'Host["web-1"].items["api"].headers[1].value',
    'Template["Guarded"].macros["{$HIDDEN}"].value',
  ]);
  expect(await zabbix.sql(`SELECT value FROM hostmacro WHERE hostid IN (${hostid}, ${templateid})`)).toBe(
    `${markers.macro}\n${markers.macro}`,
  );

  project.env.RENDER = "1";
  const rendering = await project.cli("render", "--out", "rendered", "--stack", "test");
  expect(rendering.code, rendering.output).toBe(0);
  const files = readdirSync(project.path("rendered"), { recursive: true, withFileTypes: true }).filter((it) =>
    it.isFile(),
  );
  const rendered = files.map((file) => readFileSync(`${file.parentPath}/${file.name}`, "utf8")).join();
  expect(rendered).toContain("web-1");

  const everything = [
    rendering.output,
    rendered,
    ...runs.map(({ output, report }) => output + JSON.stringify(report)),
  ].join();
  for (const secret of [...Object.values(markers), zabbix.token, "drifted-"]) {
    const hashes = ["md5", "sha1", "sha256"].map((algorithm) => createHash(algorithm).update(secret).digest("hex"));
    for (const form of [secret, btoa(secret), ...hashes]) expect(everything).not.toContain(form);
  }
});
