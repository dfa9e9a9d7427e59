import { chmodSync, existsSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { idp, logInWith, logsIn, ownerOf, rowOf } from "../fixtures/access.ts";
import { newStack, newZabbix, scratchFolder, versions } from "../harness/index.ts";
import type { Outcome } from "../harness/project.ts";
import { startRun } from "../harness/provider.ts";
import type { Json } from "../harness/relay.ts";
import type { Stack } from "../harness/stack.ts";

type Resource = [kind: string, name: string, args: Json];

const sourceOf = (program: Resource[]): string =>
  program
    .map(([kind, name, args]) => `new zabbix.${kind}(${JSON.stringify(name)}, ${JSON.stringify(args)});`)
    .join("\n");
const declare = (stack: Stack, ...program: Resource[]): Stack => stack.program(sourceOf(program));
const refusal = async (stack: Stack, ...command: string[]): Promise<string> => (await stack.fails(...command)).output;
const methodsOf = ({ writes }: Outcome): string[] => writes.map(({ method }) => method);
const tokenIn = (stack: Stack): Json =>
  [...stack.state.values()].find(({ type }) => type.endsWith(":ApiToken"))!.outputs;

const password = "Long-enough-1";
const ldap = { host: "ldap.example.com", baseDn: "dc=example", searchAttribute: "uid" };

describe.each(versions)("on %s", (version) => {
  const isNew = version === "7.0";

  test("every stock user, group and role is valid as arguments, and is adopted without a write", async () => {
    const zabbix = await newZabbix(version);
    const stack = newStack(zabbix);
    const run = await startRun(zabbix);
    const program: Resource[] = [];
    for (const kind of ["Role", "UserGroup", "User"]) {
      const { declaration, read, table } = run.directory.kindOf(kind);
      const names = (await run.directory.all(kind)).map((row) => String(row[table!(run.api).name]));
      for (const live of await read({ names }, run)) {
        program.push([kind, `${kind} ${live.name}`, { ...declaration.argumentsOf(live), adopt: true }]);
      }
    }
    expect(program.length).toBeGreaterThan(10);
    expect(await declare(stack, ...program).up()).toMatchObject({ output: "", writes: [] });
    expect(stack.steps).toHaveLength(program.length);

    const guest = program.find(([, name]) => name === "User guest")!;
    guest[2].surname = "Visitor";
    expect(methodsOf(await declare(stack, ...program).up())).toEqual(["user.update"]);

    const { output } = await declare(
      stack,
      ...program.filter(([, name]) => /^UserGroup (Guests|Disabled|Internal)|Guest role/.test(name)),
    ).up();
    expect(output).toContain(`user "Admin" stays on the server: it is the provider's own user`);
    expect(output).toContain(`user group "Zabbix administrators" stays on the server`);
    expect(output).toContain(`role "Super admin role" stays on the server`);
    expect(await logsIn(zabbix, "Admin", "zabbix")).toBe(true);
  });

  test("a preview refuses what would lock the provider's own user out", async () => {
    const zabbix = await newZabbix(version);
    const stack = newStack(zabbix);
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
    await declare(stack, ...program()).up();
    const token = String(tokenIn(stack).token);
    const refuses = async (changes: Record<string, Json>, reason: string) =>
      expect(await refusal(declare(stack, ...program(changes)), "preview")).toMatch(
        new RegExp(`would lock out "ci".*${reason}`),
      );

    stack.env.ZABBIX_TOKEN = token;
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
    expect(
      await refusal(declare(stack, ...program().filter(([kind]) => kind !== "ApiToken")), "up", "--yes"),
    ).toContain("would be deleted");

    const toLdap = { authenticationType: "LDAP", ldapAuthEnabled: true, ...(isNew && { ldapDirectory: "Corporate" }) };
    const withMfa = { Robots: { mfaStatus: "ENABLED" }, auth: { mfaStatus: "ENABLED", mfa: "App" } };
    await declare(stack, ...program({ auth: toLdap })).preview();
    if (isNew) await declare(stack, ...program(withMfa)).preview();

    logInWith(stack, "ci", password);
    await refuses({ auth: toLdap }, "switched to LDAP");
    await refuses({ Robots: { guiAccess: "LDAP" } }, "switched to LDAP");
    if (isNew) await refuses(withMfa, "second factor");
    await declare(stack, ...program({ Robots: { guiAccess: "INTERNAL" }, auth: toLdap })).preview();
    const renamed = { ci: { username: "robot" }, key: { user: "robot" } };
    expect(await refusal(declare(stack, ...program(renamed)), "preview")).toContain("the next run could not");

    stack.env.ZABBIX_TOKEN = token;
    const harmless = program({
      Deployer: { name: "Releaser", api: { methods: ["host.delete"] } },
      Robots: { name: "Machines" },
      ci: { username: "robot", role: "Releaser", groups: ["Machines"], password: `${password}!` },
      key: { user: "robot" },
    });
    await declare(stack, ...harmless).preview();
    await declare(stack, ...harmless).up();
    expect((await declare(stack, ...harmless).expectClean()).output).toBe("");
    expect(await ownerOf(zabbix, token)).toBe("robot");
    expect(await logsIn(zabbix, "robot", `${password}!`)).toBe(true);
  });

  test("a token is made once, again on rotation, and kept in a file of its own", async () => {
    const zabbix = await newZabbix(version);
    const stack = newStack(zabbix);
    const folder = scratchFolder();
    const [storeAt, other, link] = [join(folder, "keys/ci"), join(folder, "other"), join(folder, "link")];
    const token = (args: Json = {}): Resource => ["ApiToken", "key", { name: "a/b", user: "Admin", storeAt, ...args }];
    const value = () => tokenIn(stack).token;

    await declare(stack, token()).up();
    const first = value();
    expect([readFileSync(storeAt, "utf8"), statSync(storeAt).mode & 0o777]).toEqual([first, 0o600]);
    expect(await ownerOf(zabbix, first)).toBe("Admin");
    expect(methodsOf(await declare(stack, token({ description: "CI" })).up())).toEqual(["token.update"]);
    await declare(stack, token()).up();

    rmSync(storeAt);
    expect(await declare(stack, token()).up()).toMatchObject({
      output: expect.stringContaining("the file is missing"),
      writes: [],
    });
    chmodSync(storeAt, 0o644);
    expect((await declare(stack, token()).up()).output).toContain("open to other users");
    expect([readFileSync(storeAt, "utf8"), statSync(storeAt).mode & 0o777]).toEqual([first, 0o600]);

    writeFileSync(other, "someone else's");
    symlinkSync(storeAt, link);
    for (const path of [other, link, folder]) {
      expect(await refusal(declare(stack, token({ storeAt: path })), "preview")).toContain(
        "exists and does not hold this token",
      );
    }

    const adopter = newStack(zabbix);
    expect(await declare(adopter, token({ adopt: true })).up()).toMatchObject({ writes: [] });
    expect(tokenIn(adopter).token).toBe(first);
    const blind = await declare(newStack(zabbix), token({ adopt: true, storeAt: undefined })).preview();
    expect(blind.output).toContain("up gives it a new value");

    const rotation = await declare(stack, token({ rotate: 1 })).up();
    expect(rotation).toMatchObject({
      output: expect.stringContaining("a new value"),
      writes: [{ method: "token.generate" }],
    });
    expect([await ownerOf(zabbix, first), await ownerOf(zabbix, value())]).toEqual([undefined, "Admin"]);
    expect((await declare(stack, token({ rotate: 1 })).expectClean()).output).toBe("");

    await zabbix.api("token.generate", [tokenIn(stack).zabbixId]);
    expect((await declare(stack, token({ rotate: 1 })).up()).output).toContain(
      "token: a secret value was changed on the server",
    );
    expect(await ownerOf(zabbix, readFileSync(storeAt, "utf8"))).toBe("Admin");

    const bob: Resource = ["User", "bob", { role: "User role", groups: ["Guests"], password }];
    await declare(stack, bob, token({ user: "bob" })).up();
    expect(await ownerOf(zabbix, readFileSync(storeAt, "utf8"))).toBe("bob");
    expect(await zabbix.sql("SELECT count(*) FROM token WHERE name = 'a/b'")).toBe("1");
    expect((await declare(stack, bob, token({ user: "bob" })).expectClean()).output).toBe("");

    await declare(stack, bob).up();
    expect([existsSync(storeAt), readFileSync(other, "utf8")]).toEqual([false, "someone else's"]);
  });

  test("SuperAdmin works by token, and stays with the default account", async () => {
    const zabbix = await newZabbix(version);
    const stack = newStack(zabbix);
    const admin = (args: Json): Resource => ["SuperAdmin", "admin", { username: "Chief", password, ...args }];
    await declare(stack, admin({})).up();
    expect((await declare(stack, admin({ currentPassword: "whatever" })).expectClean()).output).toBe("");
    await declare(stack, admin({ password: "Long-enough-2" })).up();
    expect(await logsIn(zabbix, "Chief", "Long-enough-2")).toBe(true);

    await zabbix.api("user.update", {
      userid: "1",
      passwd: "Theirs-now-3",
      ...(isNew && { current_passwd: "Long-enough-2" }),
    });
    if (isNew)
      expect(await refusal(declare(stack, admin({ password: "Long-enough-2" })), "up", "--yes")).toContain(
        "Put it in currentPassword",
      );
    const { output } = await declare(stack, admin({ password: "Long-enough-2", currentPassword: "Theirs-now-3" })).up();
    expect(output).toContain("password: a secret value was changed on the server");

    await zabbix.api("user.create", { username: "ci", passwd: password, roleid: "3", usrgrps: [{ usrgrpid: "7" }] });
    logInWith(stack, "ci", password);
    await declare(stack, admin({ username: "Boss" })).up();
    await declare(stack).up();
    expect([await logsIn(zabbix, "Boss", password), await logsIn(zabbix, "ci", password)]).toEqual([true, true]);
  });

  test("a preview refuses what this server would not take", async () => {
    const stack = newStack(await newZabbix(version));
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
      expect(await refusal(declare(stack, resource), "preview"), resource[0]).toContain(message);
    }
  });
});

test("what Authentication points at goes only when the program no longer needs it", async () => {
  const zabbix = await newZabbix();
  const stack = newStack(zabbix);
  const [app, spare]: Resource[] = [
    ["Mfa", "App", {}],
    ["Mfa", "Spare", {}],
  ];
  const settings: Resource = ["Authentication", "auth", { mfaStatus: "ENABLED", mfa: "App" }];
  await declare(stack, app!, spare!, settings).up();
  expect(await refusal(declare(stack, spare!, settings), "up", "--yes")).toContain("the program needs it for mfa");
  expect((await declare(stack, spare!).up()).output).toContain('mfa is now "Spare"');
  expect(await rowOf(zabbix, "config", "true")).toMatchObject({ mfa_status: 1 });
  expect((await declare(stack).up()).output).toContain('mfaStatus is now "DISABLED"');
  expect(await rowOf(zabbix, "mfa", "true")).toBeUndefined();
});
