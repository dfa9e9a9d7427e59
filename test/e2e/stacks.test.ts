import { expect, inject, test } from "vitest";
import { newProject, newZabbix } from "../harness/index.ts";
import { psql } from "../harness/postgres.ts";

test("two stacks on Pulumi's PostgreSQL backend share a server, and refer to each other's objects by name", async () => {
  const cluster = inject("cluster");
  await psql(cluster, "postgres", "CREATE DATABASE pulumi_state");
  const zabbix = await newZabbix();
  const [platform, shop] = ["platform", "shop"].map((stack) => {
    const project = Object.assign(newProject(zabbix), { stack });
    project.env.PULUMI_BACKEND_URL = `postgres://zabbix:${cluster.password}@127.0.0.1:${cluster.port}/pulumi_state?sslmode=disable`;
    return project;
  });
  await platform
    .program(
      `new zabbix.HostGroup("Web servers");
      new zabbix.Template("Web server", { groups: ["Templates"], items: [zabbix.item.trapper({ key: "hits", name: "Hits" })] });`,
    )
    .up();
  await shop.program('new zabbix.Host("shop-1", { groups: ["Web servers"], templates: ["Web server"] });').up();
  expect(await zabbix.api("item.get", { host: "shop-1", output: ["key_"] })).toMatchObject([{ key_: "hits" }]);
  expect(
    await psql(
      cluster,
      "pulumi_state",
      "SELECT count(*) FROM pulumi_state WHERE key ~ 'stacks/test/(platform|shop).json$'",
    ),
  ).toBe("2");
  expect((await platform.fails("destroy", "--yes", "--skip-preview")).output).toContain(
    'up unlinks it from host "shop-1"',
  );
});
