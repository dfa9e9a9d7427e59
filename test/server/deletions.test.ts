import { describe, expect, test } from "vitest";
import { linesOf, outsiders, password } from "../fixtures/outsiders.ts";
import { newStack, newZabbix, versions } from "../harness/index.ts";
import type { Outcome } from "../harness/project.ts";
import type { Json } from "../harness/relay.ts";
import type { Stack } from "../harness/stack.ts";

/** The report's effects, by the resource that has them. */
function effectsIn({ report }: Outcome): Record<string, string[]> {
  const effects = Map.groupBy(
    report.filter(({ status }) => status === "EFFECT"),
    ({ path }) => (path as string).replaceAll('"', ""),
  );
  const lines = (all: Json[]) => [...new Set(all.flatMap(({ effect, objects }) => linesOf(effect, objects)))].sort();
  return Object.fromEntries([...effects].map(([path, all]) => [path, lines(all)]));
}

/** A destroy that goes as far as the provider's own refusals let it. */
async function destroyAll(stack: Stack): Promise<Outcome> {
  const outcome = await stack.fails("destroy", "--yes", "--skip-preview", "--continue-on-error");
  expect(outcome.output).not.toContain("Zabbix refused");
  return outcome;
}

/** The Pulumi names of the objects that the state still has. */
const left = (stack: Stack): string[] =>
  [...stack.state.values()]
    .filter(({ type }) => type.includes("dynamic/zabbix"))
    .map(({ urn }) => urn.split("::").at(-1)!)
    .sort();

const parts = `
  const items = [zabbix.item.trapper({ key: "k", name: "K" })];
  const triggers = [{ name: "Down", expression: "last(//k)=0" }];
  const host = (name, more) => new zabbix.Host(name, { groups: ["Linux servers"], items, triggers, ...more });
  const template = (name, more) => new zabbix.Template(name, { groups: ["Templates"], items, ...more });
`;

describe.each(versions)("on %s", (version) => {
  const isNew = version === "7.0";
  const onlyNew = <Part extends object>(part: Part) => (isNew ? part : {});

  test("a host or a template goes only with what is the stack's", async () => {
    const zabbix = await newZabbix(version);
    const make = outsiders(zabbix);
    await make.host("theirs");
    await make.item("theirs", "k");
    const stack = newStack(zabbix).program(`${parts}
      for (const name of ["quiet", "lived", "depended", "shared", "named", "trigger-named", "commanded"]) host(name);
      host("forced", { forceDelete: true });
      host("declaring", { triggers: [{ name: "Both", expression: "last(//k)=0 and last(/theirs/k)=0" }] });
      for (const name of ["Linked", "Nested", "Prototyped", "Overridden", "Named"]) template(name);
      host("linking", { items: [], triggers: [], templates: [template("Outer", { items: [], templates: [template("Inner")] })] });`);
    await stack.up("--skip-preview");
    const link = async (name: string) => [{ templateid: await make.hostId(name) }];

    const lived = await make.hostId("lived");
    await make.value(await make.itemId("lived", "k"));
    await make.problem(await make.triggerId("lived", "Down"));
    await make.map("Site", 0, { hostid: lived });
    await make.dashboard("Board", 3, lived);
    await make.create("maintenance", {
      name: "Night",
      active_since: 1_700_000_000,
      active_till: 1_700_090_000,
      hosts: [{ hostid: lived }, { hostid: await make.hostId("theirs") }],
      timeperiods: [{ period: 3600 }],
    });
    await make.trigger(
      "Waits",
      ["theirs/k"],
      [await make.triggerId("depended", "Down"), await make.triggerId("forced", "Down")],
    );
    await make.trigger("Pair", ["theirs/k", "shared/k"]);
    await make.action("By host", 1, await make.hostId("named"));
    await make.action("By trigger", 2, await make.triggerId("trigger-named", "Down"));
    await make.action("By template", 13, await make.hostId("Named"));
    const scriptid = await make.create("script", { name: "Fix", type: 0, scope: 1, command: "true" });
    const opcommand_hst = [{ hostid: await make.hostId("commanded") }];
    const operations = [{ operationtype: 1, opcommand: { scriptid }, opcommand_hst }];
    await make.create("action", { name: "Command", eventsource: 0, esc_period: "1h", operations });
    await make.host("linker", { templates: await link("Linked") });
    await make.value(await make.itemId("linker", "k"));
    await make.template("Nest", { templates: await link("Nested") });
    const override = { operationobject: 3, operator: 0, optemplate: await link("Overridden") };
    const ruleid = await make.rule("theirs", "vms", { overrides: [{ name: "O", step: 1, operations: [override] }] });
    const templates = await link("Prototyped");
    const maker = await make.create("hostprototype", {
      ruleid,
      host: "{#VM}",
      groupLinks: [{ groupid: "2" }],
      templates,
    });
    const vm = await make.discovered("host", await make.host("vm", { templates }), maker);
    if (isNew) await zabbix.sql(`UPDATE hosts_templates SET link_type = 1 WHERE hostid = ${vm}`);
    const kept = [await make.itemId("linker", "k"), await make.itemId("vm", "k")];

    const refused = await destroyAll(stack);
    expect(effectsIn(refused)).toEqual({
      "Host[lived]": [
        "HISTORY_DELETED item k on lived",
        "OTHERS_CHANGED dashboard Board",
        "OTHERS_CHANGED maintenance Night",
        "OTHERS_CHANGED map Site",
        "PROBLEMS_DROPPED trigger Down on lived",
      ],
      "Host[depended]": ["OTHERS_DELETED trigger Waits on theirs"],
      "Host[forced]": ["OTHERS_DELETED trigger Waits on theirs"],
      "Host[shared]": ["OTHERS_DELETED trigger Pair on theirs"],
      "Host[named]": ["ACTION_CHANGED action By host"],
      "Host[trigger-named]": ["ACTION_CHANGED action By trigger"],
      "Host[commanded]": ["ACTION_CHANGED action Command"],
      "Template[Linked]": ["OTHERS_DELETED host linker"],
      "Template[Nested]": ["OTHERS_DELETED template Nest"],
      "Template[Prototyped]": ["OTHERS_DELETED host prototype {#VM} on theirs", "OTHERS_DELETED host vm"],
      "Template[Overridden]": ["OTHERS_DELETED discovery rule vms on theirs"],
      "Template[Named]": ["ACTION_CHANGED action By template"],
    });
    expect(refused.output).toMatch(/warning.*host "lived": up drops the open problems of trigger "Down"/);
    expect(refused.output).toMatch(/host "named": up deletes what .* action "By host". This is refused/);
    const blocked = "Linked Named Nested Overridden Prototyped commanded depended named shared trigger-named".split(
      " ",
    );
    expect(left(stack)).toEqual(blocked);
    const enabled = "SELECT count(*) FROM actions WHERE status = 0 AND (name LIKE 'By %' OR name = 'Command')";
    expect(await zabbix.sql(enabled)).toBe("4");

    // No setting makes this Zabbix delete what an action names.
    expect(/host "named": .* Take it out of the action first\. To allow it once/.test(refused.output)).toBe(!isNew);
    if (isNew)
      await zabbix.api(
        "action.delete",
        (await zabbix.sql("SELECT actionid FROM actions WHERE status = 0")).split("\n"),
      );
    stack.env.ZABBIX_FORCE = "true";
    // Nor does it unlink what discovery has linked.
    const forced = isNew ? await destroyAll(stack) : await stack.destroy();
    expect(forced.output).toMatch(/warning.*template "Linked": up unlinks it from host "linker"/);
    if (isNew) expect(forced.output).toContain('Zabbix does not unlink it from discovered host "vm"');
    expect(await zabbix.sql(`SELECT count(*) FROM items WHERE itemid IN (${kept})`)).toBe("2");
    expect(await zabbix.sql(`SELECT host FROM hosts WHERE host IN ('${blocked.join("', '")}')`)).toBe(
      isNew ? "Prototyped" : "",
    );
  });

  test("protectHistory keeps a host that has history, and no other", async () => {
    const zabbix = await newZabbix(version);
    const make = outsiders(zabbix);
    const stack = newStack(zabbix).program(`${parts} host("new"); host("old"); host("forced", { forceDelete: true });`);
    await stack.up("--skip-preview");
    for (const name of ["old", "forced"]) await make.trend(await make.itemId(name, "k"));
    stack.env.ZABBIX_PROTECT_HISTORY = "true";
    const { output } = await destroyAll(stack);
    expect(output).toMatch(/host "old": up deletes the history of item "k" on "old".*protectHistory/);
    expect(await zabbix.sql("SELECT host FROM hosts WHERE host IN ('new', 'old', 'forced')")).toBe("old");
  });

  test("an Admin cannot clear a template from hosts that it does not see", async () => {
    const zabbix = await newZabbix(version);
    const make = outsiders(zabbix);
    const templateRights = onlyNew({ templategroup_rights: [{ id: "1", permission: 3 }] });
    const group = await make.userGroup("Team", isNew ? { 2: 3 } : { 1: 3, 2: 3 }, templateRights);
    const rules = { "api.mode": 0, api: ["maintenance.get"] };
    await make.user("admin", [group], { roleid: await make.create("role", { name: "Narrow", type: 2, rules }) });
    const stack = newStack(zabbix).program(`${parts}
      template("Plain"); template("Forced", { forceDelete: true }); template("Empty", { items: [] }); host("own");`);
    Object.assign(stack.env, { ZABBIX_TOKEN: "", ZABBIX_USER: "admin", ZABBIX_PASSWORD: password });
    await stack.up("--skip-preview");
    for (const name of ["Plain", "Forced"]) {
      await make.host(`hidden ${name}`, {
        groups: [{ groupid: "4" }],
        templates: [{ templateid: await make.hostId(name) }],
      });
    }

    const { output } = await destroyAll(stack);
    expect(output).toMatch(/template "Forced": .*Only a Super admin sees every link/);
    expect(output).toContain("this user's role may not call maintenance.get");
    expect(left(stack)).toEqual(["Forced", "Plain"]);
    expect(await zabbix.sql("SELECT count(*) FROM items JOIN hosts USING (hostid) WHERE host LIKE 'hidden %'")).toBe(
      "2",
    );
    stack.env.ZABBIX_FORCE = "true";
    await stack.destroy();
  });

  test("no deletion widens anyone's access", async () => {
    const zabbix = await newZabbix(version);
    const make = outsiders(zabbix);
    const stack = newStack(zabbix).program(`
      const deny = (group) => ({ hostGroups: [{ group, permission: "NONE" }] });
      for (const name of ["Off", "Off twice", "Off and empty"]) new zabbix.UserGroup(name, { usersStatus: "DISABLED" });
      new zabbix.UserGroup("Forced", { usersStatus: "DISABLED", forceDelete: true });
      new zabbix.UserGroup("No frontend", { guiAccess: "DISABLED" });
      new zabbix.UserGroup("Denying", deny("Zabbix servers"));
      new zabbix.UserGroup("Denying idly", deny("Hypervisors"));
      new zabbix.UserGroup("Filtering", { tagFilters: [{ group: "Linux servers", tag: "team" }] });
      new zabbix.UserGroup("Sharing", {});
      new zabbix.User("member", { role: "User role", password: "${password}", groups: [new zabbix.UserGroup("Ours", { usersStatus: "DISABLED" })] });
      for (const name of ["Secret", "Readable", "Filtered", "Named", "Unused"]) new zabbix.HostGroup(name, {});
      new zabbix.TemplateGroup("Secret templates", {});`);
    await stack.up("--skip-preview");
    const userGroup = (name: string) => make.one(`SELECT usrgrpid FROM usrgrp WHERE name = '${name}'`);
    const group = (name: string) => make.one(`SELECT groupid FROM hstgrp WHERE name = '${name}'`);
    const inBoth = (...ids: string[]) => ({ groups: ids.map((groupid) => ({ groupid })) });

    const readers = await make.userGroup("Readers", { 2: 2 });
    await make.host("vault", inBoth("2", "4", await group("Secret")));
    for (const name of ["Off", "Forced", "No frontend", "Denying", "Denying idly", "Filtering"]) {
      await make.user(`in ${name}`, [readers, await userGroup(name)]);
    }
    await make.user("in Off twice", [await userGroup("Disabled"), await userGroup("Off twice")]);
    await make.user("root", [readers, await userGroup("Denying")], { roleid: "3" });
    await make.dashboard("Board", 0, "1", { userGroups: [{ usrgrpid: await userGroup("Sharing"), permission: 2 }] });

    const keptOut = await make.userGroup("Kept out", { [await group("Secret")]: 0, [await group("Readable")]: 2 });
    await make.user("curious", [readers, keptOut]);
    await make.user("blind", [keptOut]);
    const tag_filters = [{ groupid: await group("Filtered"), tag: "team", value: "" }];
    await make.user("focused", [readers, await make.userGroup("Focused", {}, { tag_filters })]);
    await make.action("By group", 0, await group("Named"));
    await make.map("Site", 3, { groupid: await group("Named") });
    const secretTemplates = await group("Secret templates");
    await make.template("Hidden", inBoth("1", secretTemplates));
    const rights = [
      { id: "1", permission: 2 },
      { id: secretTemplates, permission: 0 },
    ];
    const authors = await make.create("usergroup", {
      name: "Authors",
      [isNew ? "templategroup_rights" : "rights"]: rights,
    });
    await make.user("author", [authors]);

    const widened = (user: string) => [`ACCESS_WIDENED user ${user}`, `OTHERS_CHANGED user ${user}`];
    expect(effectsIn(await destroyAll(stack))).toEqual({
      "UserGroup[Off]": widened("in Off"),
      "UserGroup[Forced]": widened("in Forced"),
      "UserGroup[No frontend]": widened("in No frontend"),
      "UserGroup[Denying]": [...widened("in Denying"), "OTHERS_CHANGED user root"],
      "UserGroup[Filtering]": widened("in Filtering"),
      "UserGroup[Off twice]": ["OTHERS_CHANGED user in Off twice"],
      "UserGroup[Denying idly]": ["OTHERS_CHANGED user in Denying idly"],
      "UserGroup[Sharing]": ["OTHERS_CHANGED dashboard Board"],
      "HostGroup[Secret]": [
        "ACCESS_WIDENED user curious",
        "OTHERS_CHANGED host vault",
        "OTHERS_CHANGED user group Kept out",
      ],
      "HostGroup[Readable]": ["OTHERS_CHANGED user group Kept out"],
      "HostGroup[Filtered]": ["ACCESS_WIDENED user focused", "OTHERS_CHANGED user group Focused"],
      "HostGroup[Named]": ["ACTION_CHANGED action By group", "OTHERS_CHANGED map Site"],
      "TemplateGroup[Secret templates]": [
        "ACCESS_WIDENED user author",
        "OTHERS_CHANGED template Hidden",
        "OTHERS_CHANGED user group Authors",
      ],
    });
    expect(left(stack)).toEqual([
      "Denying",
      "Filtered",
      "Filtering",
      "Named",
      "No frontend",
      "Off",
      "Secret",
      "Secret templates",
    ]);

    const sees = async (username: string) => {
      const session = await zabbix.api("user.login", { username, password }, null);
      return (await zabbix.api("host.get", { filter: { host: "vault" } }, session)).length === 1;
    };
    expect([await sees("in Denying"), await sees("curious"), await sees("blind")]).toEqual([false, false, false]);
    await zabbix.api("action.delete", [await make.one("SELECT actionid FROM actions WHERE name = 'By group'")]);
    stack.env.ZABBIX_FORCE = "true";
    await stack.destroy();
    expect([await sees("in Denying"), await sees("curious"), await sees("blind")]).toEqual([true, true, false]);
  });

  test("the other kinds name what goes with them", async () => {
    const zabbix = await newZabbix(version);
    const make = outsiders(zabbix);
    const stack = newStack(zabbix).program(`
      const pager = (name, more) => new zabbix.MediaType(name, { type: "SCRIPT", scriptName: "page", ...more });
      for (const name of ["Used", "Unused", "Mapped"]) pager(name);
      pager("Forced", { forceDelete: true });
      new zabbix.User("leaver", { role: "User role", password: "${password}", groups: ["Guests"] });
      for (const name of ["Reported", "Plain"]) new zabbix.Dashboard(name, { widgets: [] });
      new zabbix.Map("Inner", {});
      new zabbix.Service("Lived", {});
      new zabbix.Service("Named", {});
      new zabbix.Service("Leaf", { parents: [new zabbix.Service("Root", {})] });
      new zabbix.Sla("Gold", { slo: 99, period: "MONTHLY", effectiveDate: "2027-01-01", serviceTags: [{ tag: "t" }] });
      new zabbix.Role("Mapped role", { type: "USER" });
      if (${isNew}) {
        new zabbix.Mfa("App", {});
        new zabbix.Saml("saml", { idpEntityid: "i", spEntityid: "s", ssoUrl: "https://127.0.0.1/", usernameAttribute: "u" });
      }`);
    await stack.up("--skip-preview");
    const idOf = (table: string, id: string, name: string) =>
      make.one(`SELECT ${id} FROM ${table} WHERE name = '${name}'`);
    const media = (name: string) => idOf("media_type", "mediatypeid", name);
    const service = (name: string) => idOf("services", "serviceid", name);

    const medias = await Promise.all(
      ["Used", "Forced"].map(async (name) => ({ mediatypeid: await media(name), sendto: "1" })),
    );
    await make.user("oncall", ["8"], { medias });
    const userid = await make.one("SELECT userid FROM users WHERE username = 'leaver'");
    await make.create("token", { name: "Integration", userid });
    await make.map(
      "Outer",
      1,
      { sysmapid: await idOf("sysmaps", "sysmapid", "Inner") },
      { users: [{ userid, permission: 2 }] },
    );
    const eventid = await make.problem(await make.one("SELECT max(triggerid) FROM triggers WHERE flags = 0"));
    await zabbix.sql(
      `INSERT INTO acknowledges (acknowledgeid, userid, eventid, action) VALUES (1, ${userid}, ${eventid}, 4)`,
    );
    const dashboardid = await idOf("dashboard", "dashboardid", "Reported");
    await make.create("report", { name: "Weekly", userid: "1", dashboardid, users: [{ userid: "1" }] });
    await make.dashboard("Board", 10, await idOf("sla", "slaid", "Gold"));
    const serviceid = await service("Lived");
    await make.create("service", { name: "Child", algorithm: 0, sortorder: 0, parents: [{ serviceid }] });
    await make.create("role", {
      name: "Viewer",
      type: 1,
      rules: { "services.read.mode": 0, "services.read.list": [{ serviceid }] },
    });
    await zabbix.sql(
      `INSERT INTO service_alarms (servicealarmid, serviceid, clock, value) VALUES (1, ${serviceid}, 1700000000, 4)`,
    );
    await make.problem(serviceid, { source: 4, object: 6 });
    await make.action("By service", 27, await service("Named"), 4);
    if (isNew) {
      await make.create("userdirectory", {
        idp_type: 1,
        name: "Corporate",
        host: "127.0.0.1",
        port: 389,
        base_dn: "dc=example",
        search_attribute: "uid",
        provision_status: 1,
        provision_groups: [
          { name: "*", roleid: await idOf("role", "roleid", "Mapped role"), user_groups: [{ usrgrpid: "8" }] },
        ],
        provision_media: [{ name: "Pager", mediatypeid: await media("Mapped"), attribute: "pager" }],
      });
      const provisioned = await make.user("provisioned", ["8"], { medias: [{ mediatypeid: "3", sendto: "1" }] });
      const saml = await make.one("SELECT userdirectoryid FROM userdirectory WHERE idp_type = 2");
      await zabbix.sql(`UPDATE users SET userdirectoryid = ${saml} WHERE userid = ${provisioned};
        INSERT INTO userdirectory_media (userdirectory_mediaid, userdirectoryid, mediatypeid) VALUES (900, ${saml}, 3);
        UPDATE media SET userdirectory_mediaid = 900 WHERE userid = ${provisioned}`);
      await zabbix.api("authentication.update", { mfa_status: 1, mfaid: await idOf("mfa", "mfaid", "App") });
      await make.user("careful", [await make.userGroup("Careful", {}, { mfa_status: 1, mfaid: 0 })]);
    }

    expect(effectsIn(await destroyAll(stack))).toEqual({
      "MediaType[Used]": ["OTHERS_DELETED user oncall"],
      "MediaType[Forced]": ["OTHERS_DELETED user oncall"],
      "User[leaver]": [
        "OTHERS_CHANGED API token Integration",
        "OTHERS_CHANGED map Outer",
        "OTHERS_CHANGED problem Trouble",
      ],
      "Dashboard[Reported]": ["OTHERS_DELETED scheduled report Weekly"],
      "Map[Inner]": ["OTHERS_CHANGED map Outer"],
      "Sla[Gold]": ["OTHERS_CHANGED dashboard Board"],
      "Service[Lived]": [
        "HISTORY_DELETED service Lived",
        "OTHERS_CHANGED role Viewer",
        "OTHERS_CHANGED service Child",
        "PROBLEMS_DROPPED service Lived",
      ],
      "Service[Named]": ["ACTION_CHANGED action By service"],
      ...onlyNew({
        "MediaType[Mapped]": ["OTHERS_DELETED user directory Corporate"],
        "Role[Mapped role]": ["OTHERS_DELETED user directory Corporate"],
        "Mfa[App]": ["ACCESS_WIDENED user careful"],
        Saml: ["OTHERS_CHANGED user provisioned", "OTHERS_DELETED user provisioned"],
      }),
    });
    expect(left(stack)).toEqual(
      ["Named", "Reported", "Used", ...(isNew ? ["App", "Mapped", "Mapped role", "saml"] : [])].sort(),
    );
    expect(await zabbix.sql("SELECT count(*) FROM media JOIN users USING (userid) WHERE username = 'oncall'")).toBe(
      "1",
    );
  });
});
