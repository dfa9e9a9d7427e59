import {
  chmodSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { compile, declarationOf, logsIn, ownerOf, rowOf, Stack, type Resource } from "../fixtures/access.ts";
import { newZabbix, versions } from "../harness/index.ts";
import type { Json } from "../harness/relay.ts";

const clean = { output: "", changes: 0, writes: [] };
const password = "Long-enough-1";
const psk = "ab".repeat(16);
const idp = { idpEntityid: "idp", spEntityid: "sp", ssoUrl: "https://example.com", usernameAttribute: "mail" };
const ldap = { host: "ldap.example.com", baseDn: "dc=example", searchAttribute: "uid" };

test.each<[string, Json, string]>([
  ["HostEncryption", { connect: "PSK" }, "pskIdentity is required with PSK"],
  ["HostEncryption", { connect: "PSK", pskIdentity: "a", psk: "abc" }, "psk must be an even number of hexadecimal"],
  ["HostEncryption", { connect: "PSK", pskIdentity: "a", psk: `${psk}\n` }, "psk must be an even number"],
  ["HostEncryption", { issuer: "CN=CA" }, "issuer is only for CERT"],
  ["HostEncryption", { accept: [] }, "accept"],
  ["UserGroup", { hostGroups: [0, 1].map(() => ({ group: "A", permission: "READ" })) }, 'hostGroups: has "A" twice'],
  ["UserGroup", { tagFilters: [{ group: "A", value: "x" }] }, "needs a tag"],
  ["UserGroup", { mfa: "App" }, "mfa is only for mfaStatus ENABLED"],
  ["User", { role: "R", autologin: true, autologout: "15m" }, "exclude each other"],
  ["User", { role: "R", medias: [{ type: "SMS", sendto: "1", period: "weekdays" }] }, "period must be days and hours"],
  ["Role", { ui: { defaultAccess: false } }, "must allow at least one page"],
  ["Role", { api: { access: false, methods: ["host.get"] } }, "api.methods is only for access YES"],
  ["ApiToken", { user: "u", expiresAt: "2030-01-31T12:00" }, 'expiresAt must be "NEVER", or a date'],
  ["ApiToken", { user: "u", expiresAt: Date.UTC(2030, 0) }, "before 2038"],
  ["Saml", { ...idp, provisionStatus: "ENABLED" }, "provisionGroups is required with provisionStatus ENABLED"],
  ["Mfa", { type: "DUO" }, "clientSecret is required with type DUO"],
])("%s refuses %j", (kind, args, message) => {
  expect(() => compile(kind, "x", args)).toThrow(message);
});

describe.each(versions)("on %s", (version) => {
  const isNew = version === "7.0";

  test("every stock user, group and role is valid as arguments, and is adopted without a write", async () => {
    const zabbix = await newZabbix(version);
    const stack = new Stack(zabbix);
    const run = await stack.lifecycle().run();
    const program: Resource[] = [];
    for (const kind of ["Role", "UserGroup", "User"]) {
      const { read, table } = run.directory.kindOf(kind);
      const names = (await run.directory.all(kind)).map((row) => String(row[table!(run.api).name]));
      for (const live of await read({ names }, run)) {
        program.push([kind, `${kind} ${live.name}`, { ...declarationOf(kind).argumentsOf(live), adopt: true }]);
      }
    }
    expect(program.length).toBeGreaterThan(10);
    expect(await stack.up(...program)).toEqual({ ...clean, changes: program.length });

    const guest = program.find(([, name]) => name === "User guest")!;
    guest[2].surname = "Visitor";
    expect((await stack.up(...program)).writes).toEqual(["user.update"]);

    const { output } = await stack.up(
      ...program.filter(([, name]) => /^UserGroup (Guests|Disabled|Internal)|Guest role/.test(name)),
    );
    expect(output).toContain(`user "Admin" stays on the server: it is the provider's own user`);
    expect(output).toContain(`user group "Zabbix administrators" stays on the server`);
    expect(output).toContain(`role "Super admin role" stays on the server`);
    expect(await logsIn(zabbix, "Admin", "zabbix")).toBe(true);
  });

  test("a preview refuses what would lock the provider's own user out", async () => {
    const zabbix = await newZabbix(version);
    const stack = new Stack(zabbix);
    const program = (changes: Record<string, Json> = {}): Resource[] =>
      (
        [
          ["Role", "Deployer", { type: "SUPER_ADMIN" }],
          ["UserGroup", "Robots", {}],
          ["User", "ci", { role: "Deployer", groups: ["Robots"], password }],
          ["ApiToken", "key", { user: "ci" }],
          ...(isNew
            ? [
                ["Mfa", "App", {}],
                ["LdapDirectory", "Corporate", ldap],
              ]
            : []),
          ["Authentication", "auth", {}],
        ] as Resource[]
      ).map(([kind, name, args]) => [kind, name, { ...args, ...changes[name] }]);
    await stack.up(...program());
    const token = String(stack.state.get("key")!.token);
    const refuses = (changes: Record<string, Json>, reason: string) =>
      expect(stack.preview(...program(changes))).rejects.toThrow(new RegExp(`would lock out "ci".*${reason}`));

    stack.settings = { token };
    await refuses({ Robots: { usersStatus: "DISABLED" } }, "in a disabled group");
    await refuses({ Robots: { guiAccess: "DISABLED" } }, "guiAccess DISABLED");
    await refuses({ ci: { groups: ["Robots", "Disabled"] } }, "in a disabled group");
    await refuses({ ci: { role: "User role" } }, "own role");
    await refuses({ Deployer: { type: "ADMIN" } }, "SUPER_ADMIN");
    await refuses({ Deployer: { api: { access: false } } }, "no API access");
    await refuses({ Deployer: { api: { methods: ["*.update"] } } }, "deny role.update");
    await refuses({ Deployer: { api: { mode: "ALLOW", methods: ["host.*"] } } }, "deny role.get");
    await refuses({ key: { status: "DISABLED" } }, "be disabled");
    await refuses({ key: { rotate: 2 } }, "a new value");
    await refuses({ key: { user: "Admin" } }, "a new value");
    await expect(stack.up(...program().filter(([kind]) => kind !== "ApiToken"))).rejects.toThrow("would be deleted");

    const toLdap = { authenticationType: "LDAP", ldapAuthEnabled: true, ...(isNew && { ldapDirectory: "Corporate" }) };
    const withMfa = { Robots: { mfaStatus: "ENABLED" }, auth: { mfaStatus: "ENABLED", mfa: "App" } };
    await stack.preview(...program({ auth: toLdap }));
    if (isNew) await stack.preview(...program(withMfa));

    stack.settings = { user: "ci", password };
    await refuses({ auth: toLdap }, "switched to LDAP");
    await refuses({ Robots: { guiAccess: "LDAP" } }, "switched to LDAP");
    if (isNew) await refuses(withMfa, "second factor");
    await stack.preview(...program({ Robots: { guiAccess: "INTERNAL" }, auth: toLdap }));
    const renamed = { ci: { username: "robot" }, key: { user: "robot" } };
    await expect(stack.preview(...program(renamed))).rejects.toThrow("the next run could not");

    stack.settings = { token };
    const harmless = program({
      Deployer: { name: "Releaser", api: { methods: ["host.delete"] } },
      Robots: { name: "Machines" },
      ci: { username: "robot", role: "Releaser", groups: ["Machines"], password: `${password}!` },
      key: { user: "robot" },
    });
    await stack.preview(...harmless);
    await stack.up(...harmless);
    expect(await stack.preview(...harmless)).toEqual(clean);
    expect(await ownerOf(zabbix, token)).toBe("robot");
    expect(await logsIn(zabbix, "robot", `${password}!`)).toBe(true);
  });

  test("a token is made once, again on rotation, and kept in a file of its own", async () => {
    const zabbix = await newZabbix(version);
    const stack = new Stack(zabbix);
    const folder = mkdtempSync(join(tmpdir(), "pulumi-zabbix-token-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const [storeAt, other, link] = [join(folder, "keys/ci"), join(folder, "other"), join(folder, "link")];
    const token = (args: Json = {}): Resource => ["ApiToken", "key", { name: "a/b", user: "Admin", storeAt, ...args }];
    const value = () => stack.state.get("key")!.token;

    await stack.up(token());
    const first = value();
    expect([readFileSync(storeAt, "utf8"), statSync(storeAt).mode & 0o777]).toEqual([first, 0o600]);
    expect(await ownerOf(zabbix, first)).toBe("Admin");
    expect((await stack.up(token({ description: "CI" }))).writes).toEqual(["token.update"]);
    await stack.up(token());

    rmSync(storeAt);
    expect(await stack.up(token())).toMatchObject({
      output: expect.stringContaining("the file is missing"),
      writes: [],
    });
    chmodSync(storeAt, 0o644);
    expect((await stack.up(token())).output).toContain("open to other users");
    expect([readFileSync(storeAt, "utf8"), statSync(storeAt).mode & 0o777]).toEqual([first, 0o600]);

    writeFileSync(other, "someone else's");
    symlinkSync(storeAt, link);
    for (const path of [other, link, folder]) {
      await expect(stack.preview(token({ storeAt: path }))).rejects.toThrow("exists and does not hold this token");
    }

    const adopter = new Stack(zabbix);
    expect(await adopter.up(token({ adopt: true }))).toMatchObject({ writes: [] });
    expect(adopter.state.get("key")!.token).toBe(first);
    const blind = await new Stack(zabbix).preview(token({ adopt: true, storeAt: undefined }));
    expect(blind.output).toContain("up gives it a new value");

    const rotation = await stack.up(token({ rotate: 1 }));
    expect(rotation).toMatchObject({ output: expect.stringContaining("a new value"), writes: ["token.generate"] });
    expect([await ownerOf(zabbix, first), await ownerOf(zabbix, value())]).toEqual([undefined, "Admin"]);
    expect(await stack.preview(token({ rotate: 1 }))).toEqual(clean);

    await zabbix.api("token.generate", [stack.state.get("key")!.zabbixId]);
    expect((await stack.up(token({ rotate: 1 }))).output).toContain("token: a secret value was changed on the server");
    expect(await ownerOf(zabbix, readFileSync(storeAt, "utf8"))).toBe("Admin");

    const bob: Resource = ["User", "bob", { role: "User role", groups: ["Guests"], password }];
    await stack.up(bob, token({ user: "bob" }));
    expect(await ownerOf(zabbix, readFileSync(storeAt, "utf8"))).toBe("bob");
    expect(await zabbix.sql("SELECT count(*) FROM token WHERE name = 'a/b'")).toBe("1");
    expect(await stack.preview(bob, token({ user: "bob" }))).toEqual(clean);

    await stack.up(bob);
    expect([existsSync(storeAt), readFileSync(other, "utf8")]).toEqual([false, "someone else's"]);
  });

  test("SuperAdmin works by token, and stays with the default account", async () => {
    const zabbix = await newZabbix(version);
    const stack = new Stack(zabbix);
    const admin = (args: Json): Resource => ["SuperAdmin", "admin", { username: "Chief", password, ...args }];
    await stack.up(admin({}));
    expect(await stack.preview(admin({ currentPassword: "whatever" }))).toEqual(clean);
    await stack.up(admin({ password: "Long-enough-2" }));
    expect(await logsIn(zabbix, "Chief", "Long-enough-2")).toBe(true);

    await zabbix.api("user.update", {
      userid: "1",
      passwd: "Theirs-now-3",
      ...(isNew && { current_passwd: "Long-enough-2" }),
    });
    if (isNew)
      await expect(stack.up(admin({ password: "Long-enough-2" }))).rejects.toThrow("Put it in currentPassword");
    const { output } = await stack.up(admin({ password: "Long-enough-2", currentPassword: "Theirs-now-3" }));
    expect(output).toContain("password: a secret value was changed on the server");

    await zabbix.api("user.create", { username: "ci", passwd: password, roleid: "3", usrgrps: [{ usrgrpid: "7" }] });
    stack.settings = { user: "ci", password };
    await stack.up(admin({ username: "Boss" }));
    await stack.up();
    expect([await logsIn(zabbix, "Boss", password), await logsIn(zabbix, "ci", password)]).toEqual([true, true]);
  });

  test("a preview refuses what this server would not take", async () => {
    const stack = new Stack(await newZabbix(version));
    const member = { role: "User role", groups: ["Guests"] };
    const cases: [Resource, string][] = [
      [["User", "u", { role: "User role", groups: ["Zabbix administrators"] }], "password is required"],
      [["User", "u", { ...member, password: "short" }], "password must have at least 8 characters"],
      [["User", "carol", { ...member, password: "Carol-is-here" }], "must not contain the username"],
      [["Role", "r", { ui: { except: ["monitoring.map"] } }], 'Did you mean "monitoring.maps"'],
      [
        ["Role", "r", { ui: { except: ["administration.users"] } }],
        'a role of type USER has no "administration.users"',
      ],
      [["Role", "Super admin role", { adopt: true }], "does not let this role be changed"],
      [["ApiToken", "t", { user: "Admin", expiresAt: "2020-01-01" }], "expiresAt is in the past"],
      [["HostEncryption", "Zabix server", {}], 'Did you mean "Zabbix server"'],
      [["SuperAdmin", "a", { username: "guest" }], "another user is called"],
      [["Authentication", "a", { authenticationType: "LDAP" }], "needs ldapAuthEnabled"],
      [["Authentication", "a", { mfaStatus: "ENABLED" }], isNew ? "mfa is required" : "needs Zabbix 7.0"],
      [["Saml", "s", { ...idp, disabledUserGroup: "Guests" }], isNew ? '"Guests" is enabled' : "needs Zabbix 6.4"],
    ];
    const rights = (permission: string) => [{ group: "Templates", permission }];
    const old: typeof cases = [
      [["Mfa", "m", {}], "needs Zabbix 7.0"],
      [["LdapDirectory", "l", ldap], "needs Zabbix 6.4"],
      [["User", "u", { role: "User role", password }], "groups is required"],
      [["UserGroup", "g", { hostGroups: rights("READ"), templateGroups: rights("NONE") }], "two permissions"],
    ];
    for (const [resource, message] of isNew ? cases : [...cases, ...old]) {
      await expect(stack.preview(resource), resource[0]).rejects.toThrow(message);
    }
  });
});

test("what Authentication points at goes only when the program no longer needs it", async () => {
  const zabbix = await newZabbix();
  const stack = new Stack(zabbix);
  const [app, spare]: Resource[] = [
    ["Mfa", "App", {}],
    ["Mfa", "Spare", {}],
  ];
  const settings: Resource = ["Authentication", "auth", { mfaStatus: "ENABLED", mfa: "App" }];
  await stack.up(app!, spare!, settings);
  await expect(stack.up(spare!, settings)).rejects.toThrow("the program needs it for mfa");
  expect((await stack.up(spare!)).output).toContain('mfa is now "Spare"');
  expect(await rowOf(zabbix, "config", "true")).toMatchObject({ mfa_status: 1 });
  expect((await stack.up()).output).toContain('mfaStatus is now "DISABLED"');
  expect(await rowOf(zabbix, "mfa", "true")).toBeUndefined();
});
