import { expect, test } from "vitest";
import { newStack, newZabbix } from "../harness/index.ts";

const host = (pulumiName: string) => `new zabbix.Host("${pulumiName}", { name: "web-1", groups: ["Linux servers"] });`;
const linuxUuid = "f8f7908280354f2abeed07dc788c3747";

test("an object is never taken over, or deleted, by surprise", async () => {
  const zabbix = await newZabbix();
  const project = newStack(zabbix);
  const hostid = () => zabbix.sql("SELECT hostid FROM hosts WHERE host = 'web-1'");
  const refusal = async (program: string) => {
    const { output, writes } = await project.program(program).fails("up", "--yes", "--skip-preview");
    expect(writes).toEqual([]);
    return output;
  };
  await project.program(host("old")).up();
  const id = await hostid();

  expect(await refusal(host("new"))).toMatch(/host "web-1": it already exists.*alias.*ZABBIX_ADOPT=true pulumi up/);
  const several = await refusal(`${host("old")} ${host("twin")} new zabbix.HostGroup("g", { nmae: "x" });
    for (const name of ["A", "B"]) new zabbix.Template(name, { groups: ["Templates"], uuid: "${linuxUuid}" });`);
  expect(several).toContain(
    'host "web-1" is declared twice: by the Host resource "old" and by the Host resource "twin"',
  );
  expect(several).toContain('host group "g": there is no field "nmae". Did you mean "name"?');
  expect(several).toContain(`the template UUID ${linuxUuid}`);
  expect(several).not.toMatch(/^\s+at /m);
  expect(await refusal('new zabbix.Template("Linux by Zabbix agent", { groups: ["Templates"] });')).toContain(
    `with another UUID (${linuxUuid})`,
  );
  expect(await refusal(`new zabbix.Template("Copy", { groups: ["Templates"], uuid: "${linuxUuid}" });`)).toContain(
    'its UUID is that of "Linux by Zabbix agent"',
  );
  const wrong = await refusal(`new zabbix.Host("h", {
    groups: ["Linux server"], templates: ["Linux by Zabbix agent"], triggers: [{ name: "T", expression: "last(//agent.pong)=0" }] });`);
  expect(wrong).toMatch(/groups: there is no host group "Linux server".*Did you mean "Linux servers"/);
  expect(wrong).toMatch(/trigger "T" uses the item "agent.pong".*Did you mean "agent.ping"/);

  const template = (more: string) => `${host("new")} new zabbix.Template("Linked", { groups: ["Templates"], ${more}
    items: [zabbix.item.trapper({ key: "k", name: "K", history: "{$NOWHERE}" })] });`;
  const adopted = await project.program(template("")).up("-c", "zabbix:adopt=true");
  expect(adopted.output).toContain(
    "the macro {$NOWHERE} is defined neither here, nor in a linked template, nor globally",
  );
  expect(adopted.writes.map(({ method }) => method)).toEqual(["configuration.import"]);
  expect(await hostid()).toBe(id);

  const [{ templateid }] = await zabbix.api("template.get", { filter: { host: "Linked" } });
  const { hostids } = await zabbix.api("host.create", {
    host: "theirs",
    groups: [{ groupid: "2" }],
    templates: [{ templateid }],
  });
  expect(await refusal(host("new"))).toMatch(/template "Linked": up unlinks it from host "theirs".*forceDelete/);
  expect((await project.program(template("forceDelete: true,")).up()).writes).toEqual([]);
  await project.destroy("--refresh");
  expect(await hostid()).toBe("");
  expect(await zabbix.api("item.get", { hostids, output: ["key_", "templateid"] })).toMatchObject([
    { key_: "k", templateid: "0" },
  ]);
});

test("ids are never used on another server, and what is hidden is not taken for deleted", async () => {
  const [ours, theirs] = [await newZabbix(), await newZabbix()];
  const project = newStack(ours).program(host("web"));
  await project.up();
  const { hostids } = await theirs.api("host.create", { host: "payments", groups: [{ groupid: "2" }] });
  expect(hostids).toEqual([await ours.sql("SELECT hostid FROM hosts WHERE host = 'web-1'")]);

  const { usrgrpids } = await ours.api("usergroup.create", { name: "Blind" });
  const user = { username: "blind", passwd: "no-rights-1", roleid: "2", usrgrps: [{ usrgrpid: usrgrpids[0] }] };
  await ours.api("user.create", user);
  Object.assign(project.env, { ZABBIX_TOKEN: "", ZABBIX_USER: user.username, ZABBIX_PASSWORD: user.passwd });
  const blind = await project.fails("preview");
  expect(blind.output).toContain('either deleted or hidden from the user "blind"');
  expect(blind.report).toEqual([]);

  Object.assign(project.env, { ZABBIX_URL: theirs.relay.url, ZABBIX_TOKEN: theirs.token });
  expect((await project.fails("up", "--yes", "--skip-preview")).output).toContain(
    `it was applied to ${ours.relay.url}`,
  );
  expect((await project.fails("destroy", "--yes", "--skip-preview")).output).toContain("where nothing is deleted");

  // The same address with another database behind it.
  project.env.ZABBIX_URL = ours.relay.url;
  ours.relay.target = theirs.url;
  expect((await project.preview()).output).toContain('its id now belongs to "payments", which is left alone');
  expect((await project.destroy()).writes).toEqual([]);
  expect(await theirs.api("host.get", { hostids, output: ["host"] })).toMatchObject([{ host: "payments" }]);
});

test("an inquest reports what the program does not declare, and deletes nothing", async () => {
  const zabbix = await newZabbix();
  const project = newStack(zabbix).program(`
    new zabbix.Inquest("strays", { kinds: ["User", "Host"], ignore: ["Admin", "guest", "Zabbix *"] });
    ${host("web")}`);
  expect((await project.up()).output).not.toContain("EXTRA");
  const { userids } = await zabbix.api("user.create", { username: "backdoor", passwd: "stray-super-1", roleid: "3" });
  const { output, report } = await project.fails("preview", "--expect-no-changes");
  expect(output).toContain('EXTRA user "backdoor": only on the server');
  expect(report).toEqual([
    { status: "EXTRA", path: 'User["backdoor"]', local: null, remote: "backdoor", origin: "server" },
  ]);
  const again = await project.up();
  expect([again.writes, again.report]).toEqual([[], report]);
  await zabbix.api("user.delete", userids);
  await project.expectClean();
});
