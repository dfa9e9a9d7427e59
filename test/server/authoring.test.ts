import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { specOf } from "../../sdk/declare/declaration.ts";
import { convertDown } from "../../sdk/model/convert.ts";
import { joinExport } from "../../sdk/exportFormat/join.ts";
import { entryShape } from "../../sdk/exportFormat/shape.ts";
import { splitExport } from "../../sdk/exportFormat/split.ts";
import * as sdk from "../../sdk/index.ts";
import { host, template } from "../../sdk/model/index.ts";
import { everything, meaningOf } from "../fixtures/authoring.ts";
import { newStack, newZabbix, versions } from "../harness/index.ts";
import { checkout } from "../harness/machine.ts";
import type { Zabbix } from "../harness/zabbix.ts";

/** The one object of an export, less the credentials that an export may withhold and a lifetime that has no effect. */
function comparable(document: any): unknown {
  const withheld = ["password", "privatekey", "ssl_key_file"];
  const body = JSON.parse(JSON.stringify(splitExport(document)[0]!.body), function (this: any, field, value) {
    const isIdle = (field === "lifetime" && this.lifetime_type) || (field === "value" && this.type === "SECRET_TEXT");
    return withheld.includes(field) || isIdle ? undefined : value;
  });
  return meaningOf(body, entryShape(body));
}

const count = async (zabbix: Zabbix, query: string): Promise<number> => Number(await zabbix.sql(query));

test.each(versions)(
  "Zabbix %s takes every type of item, step and rule, and gives it back as declared",
  async (version) => {
    const modern = version === "7.0";
    const zabbix = await newZabbix(version);
    const fixture = readFileSync(join(checkout, "test/fixtures/authoring.ts"), "utf8");
    const project = newStack(zabbix).write("fixture.ts", fixture);
    project.program(`
      import { everything } from "./fixture.ts";
      const { template, host } = everything(zabbix, ${modern});
      const linked = new zabbix.Template("template", template);
      new zabbix.Host("host", host);
      new zabbix.Host("everything-2", { groups: host.groups, interfaces: host.interfaces, templates: [linked] });`);
    await project.up();

    const declared = everything(sdk, modern);
    for (const [declaration, args] of [
      [template, declared.template],
      [host, declared.host],
    ] as const) {
      const { name, body } = specOf(declaration, args as any, { name: "" });
      const section = declaration.section!;
      const id = await zabbix.sql(`select hostid from hosts where host = '${name}'`);
      const exported = await zabbix.api("configuration.export", {
        format: "json",
        options: { [section]: [id.trim()] },
      });
      expect(comparable(JSON.parse(exported).zabbix_export)).toEqual(
        comparable(convertDown(joinExport([{ section, body }]), version)),
      );

      // Beside the 18 types of item that a program declares, a web scenario has its own.
      const types = (flags: number): Promise<number> =>
        count(zabbix, `select count(distinct type) from items where hostid = ${id} and flags = ${flags} and type <> 9`);
      const steps = `select count(distinct p.type) from item_preproc p join items using (itemid) where hostid = ${id}`;
      expect([await types(0), await types(1), await count(zabbix, steps)]).toEqual(
        modern ? [18, 16, 30] : [17, 15, 27],
      );
      expect(await zabbix.sql(`select value from hostmacro where hostid = ${id} and type = 1`)).toContain("hunter2");
    }

    const items = await zabbix.api("item.get", { host: "everything-1", selectPreprocessing: "extend" });
    const byKey = Object.fromEntries(items.map((it: any) => [it.key_, it]));
    const interfaces = await zabbix.api("hostinterface.get", { hostids: byKey.agent.hostid });
    const addressOf = (key: string): string => {
      const { ip, dns, useip, port } = interfaces.find((it: any) => it.interfaceid === byKey[key].interfaceid);
      return `${useip === "1" ? ip : dns} ${port}`;
    };
    expect(["agent", "second", "snmp", "ipmi", 'jmx["java.lang:type=Runtime",Uptime]'].map(addressOf)).toEqual([
      "192.0.2.10 10050",
      "backup.example {$PORT}",
      "2001:db8::1 161",
      "192.0.2.12 623",
      "jmx.example 12345",
    ]);
    expect(byKey.agent).toMatchObject({ delay: "{$INTERVAL}", history: "7d", value_type: "0" });
    expect(byKey.http).toMatchObject({ authtype: "1", password: "{$PASSWORD}", ssl_key_file: "key.pem" });
    expect(byKey["ssh.run[key]"]).toMatchObject({ authtype: "1", privatekey: "id", history: "31d" });
    expect(byKey["step[13]"].preprocessing).toMatchObject([{ params: ";\n'\n0" }]);
    expect(byKey["step[15]"].preprocessing).toMatchObject([{ params: "\n{$LIMIT}" }]);
    expect(byKey["step[21]"].preprocessing).toMatchObject([{ type: "26", error_handler: "1" }]);

    // Renaming the template, an item and a rule, and moving a threshold, replaces nothing that holds history.
    const ids = (): Promise<string> =>
      zabbix.sql(`
        with own as (select itemid from items join hosts using (hostid) where host ilike 'everything%')
        select 'item', itemid from own
        union select 'trigger', triggerid from functions join own using (itemid)
        union select 'host prototype', hostid from host_discovery join own on itemid = parent_itemid
        order by 1, 2`);
    const before = await ids();
    const renamed = fixture
      .replace('name: "Everything"', 'name: "Everything else"')
      .replace('...named("zabbix[queue]")', '...named("zabbix[queue,1m]"), renamedFrom: "zabbix[queue]"')
      .replace('...named("rule.agent")', '...named("rule.passive"), renamedFrom: "rule.agent"')
      .replace("min(//agent,5m)>70", "min(//agent,5m)>75");
    await project.write("fixture.ts", renamed).up();
    expect(await ids()).toEqual(before);
    expect(before.match(/host prototype/g)).toHaveLength(3);
    expect(await count(zabbix, "select count(*) from items where key_ in ('zabbix[queue,1m]', 'rule.passive')")).toBe(
      6,
    );
    expect(
      await count(zabbix, "select count(*) from triggers where description = 'Busy' and expression like '%>75'"),
    ).toBe(3);
    await project.expectClean();
  },
);
