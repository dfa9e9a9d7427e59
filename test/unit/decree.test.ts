import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readDecree, type Decree } from "../../sdk/files/decree";
import { problemsOf } from "../../sdk/core/refusal";
import { sharedFolder } from "../harness/index.ts";
import type { Json } from "../harness/relay.ts";

let folder = "";

/** Reads the first of these files. */
function read(files: Record<string, string | Buffer>, environment = {}): Decree {
  const own = (folder = mkdtempSync(join(tmpdir(), "pulumi-zabbix-decree-")));
  onTestFinished(() => rmSync(own, { recursive: true }));
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(own, file)), { recursive: true });
    writeFileSync(join(own, file), text);
  }
  return readDecree("legacy", join(own, Object.keys(files)[0]!), environment);
}

function refusal(...given: Parameters<typeof read>): string[] {
  try {
    read(...given);
  } catch (error) {
    return problemsOf(error).map((problem) => problem.replaceAll(`${folder}/`, ""));
  }
  throw new Error("The files were accepted.");
}

const bodies = ({ objects }: Decree): Json => Object.fromEntries(objects.map(({ name, spec }) => [name, spec.body]));
const psk = "ab12".repeat(8);

test("all missing variables, misspelt keys and bad values are told together, without a secret", () => {
  const files = {
    "scroll.yml": "set_macros: []\nset_macro: { name: A, value: '${ZBX_KEY}' }\ndecree: [users.yml, gone.yml]",
    "users.yml": `
      add_user:
        - { username: a, role: r, password: "\${ZBX_PASWORD}", token: { name: t, expire_at: NEVER } }
        - { username: b, role: r, medias: [{ type: Email, sendto: "\${ZBX_KEY}" }] }
        - { username: "\${HIDDEN}", role: r, medias: [{ type: Email, sendto: x, severity: "HIHG" }] }
      actions:
        - { name: x, operations: [{ operationtype: 0, opmessage: { mesage: hi } }] }
      user_group:
        - { name: g, host_groups: Linux servers }`,
  };
  expect(refusal(files, { ZBX_PASSWORD: "x", HIDDEN: "marker-name" })).toEqual([
    '"scroll.yml", "users.yml": the environment has no variable ZBX_KEY. Set it.',
    '"users.yml": the environment has no variable ZBX_PASWORD. Did you mean "ZBX_PASSWORD"?',
    '"scroll.yml", line 1: there is no key "set_macros". Did you mean "set_macro"?',
    '"scroll.yml": it includes "gone.yml", and there is no such file. Correct the path.',
    '"users.yml", line 9: user_group[0].host_groups must be a list. Start each entry with a dash.',
    '"users.yml", line 3: add_user[0].token: there is no key "expire_at". Did you mean "expires_at"?',
    expect.stringMatching(
      /^"users.yml": add_user\[2\]: user "\[secret\]": medias\[0\].severity.* Did you mean "HIGH"\?$/,
    ),
    '"users.yml", line 7: actions[0].operations[0].opmessage: there is no key "mesage". Did you mean "message"?',
  ]);
});

test("a misspelt key has its own line, also in an included file and behind an alias", () => {
  const files = {
    "a.yml": `
      decree:
        - user_group:
            - &base
              name: one
              gui_acess: LDAP
            - { <<: *base, name: two }
        - set_macro: macros.yml`,
    "macros.yml": "set_macro:\n  - name: A\n    vaule: 1",
  };
  expect(refusal(files).map((problem) => problem.split(": there is no key")[0])).toEqual([
    '"a.yml", line 6: user_group[0]',
    '"a.yml", line 6: user_group[1]',
    '"macros.yml", line 3: set_macro[0]',
  ]);
});

test.each([
  ["", "it is empty"],
  ["decree: a.yml", '"a.yml" includes "a.yml". Take one of these includes out.'],
  ["user_group: [g, { name: g, gui_access: LDAP }]", 'user group "g" is declared twice'],
  ["user_group: [{ gui_access: LDAP }]", "name is required"],
  ["saml: yes", "saml must be a mapping"],
  ["apply: [{ a: b }]", "apply must list the paths"],
  ["set_token: [{ username: a, token: { name: t, store_at: STDOUT } }]", "token.expires_at is required"],
  ["set_token: [{ username: a, force_token: maybe, token: { name: t } }]", "force_token must be true or false"],
  ["encryption: { hosts: [{ host: h, connect: 'PSK, CERT', accept: PSK }] }", "connect must be one mode"],
  ["encryption: { hosts: [{ host: h, connect: CERT }] }", "connect and accept are required"],
  ["actions: [{ name: a, eventsource: 9 }]", "eventsource must be"],
  ["actions: [{ name: a, filter: { conditions: [{ conditiontype: 2, value: Down }] } }]", 'a trigger as "host/name"'],
  ["actions: [{ name: a, operations: [{ operationtype: 2 }] }]", "operations[0].type must be one of MESSAGE, SCRIPT"],
])("%j is refused", (text, problem) => {
  expect(refusal({ "a.yml": text })).toEqual([expect.stringContaining(problem)]);
});

test("an include is relative to its file, or else to the first; a ring is refused and a diamond is not", () => {
  const files = {
    "scroll.yml": "decree: [teams/all.yml, shared.yml]\nset_macro: [{ name: A, value: old }, teams/macros.yml]",
    "teams/all.yml": "[one.yml, shared.yml]",
    "teams/one.yml":
      "user_group: [One]\nset_token: [{ username: u, token: { name: t, store_at: t.txt, expires_at: NEVER } }]",
    "teams/macros.yml": "[{ macro: '{$A}', value: 007, type: secret }, { name: B }]",
    "one.yml": "user_group: [Wrong]",
    "shared.yml": "user_group: [Shared]",
  };
  const found = bodies(read(files));
  expect(Object.keys(found).sort()).toEqual(["One", "Shared", "u/t", "{$A}", "{$B}"]);
  expect(found).toMatchObject({
    "{$A}": { value: "007", type: "SECRET_TEXT" },
    "u/t": { storeAt: join(folder, "t.txt") },
  });
  expect(refusal({ ...files, "teams/one.yml": "decree: all.yml" })).toEqual([
    '"teams/all.yml" includes "teams/one.yml" includes "teams/all.yml". Take one of these includes out.',
  ]);
});

test("a variable's value is text, is secret, and is in no resource's name", () => {
  const value = "a: $& ${OTHER} #";
  const text = `
    add_user:
      - { username: "svc-\${WHO}", role: r, password: "\${PASS}", force_token: Yes, token: { name: t, store_at: STDOUT } }`;
  const { objects } = read({ "a.yml": text }, { WHO: "marker", PASS: value });
  expect(objects).toMatchObject([
    { name: "svc-${WHO}", args: { password: value }, secrets: ["svc-marker", value], adopt: undefined },
    { name: "svc-${WHO}/t", args: { user: "svc-marker" }, secrets: ["svc-marker"], adopt: true },
  ]);
  expect(objects[1]!.args).not.toHaveProperty("storeAt");
});

test("codes, comma lists and defaults mean what they do in zbxtemplar", () => {
  const text = `
    apply: hosts.yml
    decree:
      user_group: [{ name: g, gui_access: 3, host_groups: [{ name: "2", permission: 2 }] }]
      add_user:
        - username: u
          role: r
          medias: [{ type: SMS, sendto: 0123, severity: 48 }, { type: A, sendto: b, severity: "INFORMATION, HIGH" }]
      encryption:
        host_defaults: { connect: PSK, accept: PSK, psk_identity: all, psk: ${psk}, issuer: CA, subject: S }
        hosts: [{ host: keyed }, { host: signed, connect: [CERT], accept: "CERT, UNENCRYPTED", subject: Own }]
      actions:
        - name: act
          pause_suppressed: 0
          filter:
            evaltype: 1
            conditions:
              - { conditiontype: 1, operator: 1, value: Database }
              - { conditiontype: 2, operator: 0, value: db/Disk /var is full }
              - { conditiontype: 4, operator: 5, value: 4, value2: "" }
              - { conditiontype: 16, operator: 11, value: "" }
              - { conditiontype: 26, operator: 2, value: prod, value2: env }
          operations:
            - { operationtype: 0, opmessage: { default_msg: 0 }, opmessage_usr: [{ userid: u }], esc_step_from: 2 }
            - operationtype: 1
              opcommand: { scriptid: Restart }
              opcommand_hst: [{ hostid: 0 }, { hostid: Database }]
              opconditions: [{ conditiontype: 14, value: 0 }]`;
  const hosts = "zabbix_export: { version: '7.0', hosts: [{ host: db, name: Database, description: '${KEPT}' }] }";
  const decree = read({ "a.yml": text, "hosts.yml": hosts });
  expect(decree.exports).toMatchObject([{ spec: { body: { description: "${KEPT}" } } }]);
  const found = bodies(decree);
  expect(found).toMatchObject({
    g: { guiAccess: "DISABLED", hostGroups: [{ group: "2", permission: "READ" }] },
    u: { medias: [{ sendto: "0123", severity: ["HIGH", "DISASTER"] }, { severity: ["INFO", "HIGH"] }] },
    keyed: { connect: "PSK", accept: ["PSK"], pskIdentity: "all", psk, issuer: "" },
    signed: { connect: "CERT", accept: ["CERT", "UNENCRYPTED"], issuer: "CA", subject: "Own" },
    act: {
      evaltype: "AND",
      pauseSuppressed: "NO",
      conditions: [
        { type: "HOST", operator: "NOT_EQUAL", value: "db" },
        { type: "SEVERITY", operator: "MORE_EQUAL", value: "HIGH" },
        { type: "SUPPRESSED", operator: "NO" },
        { type: "TAG_VALUE", operator: "LIKE", tag: "env", value: "prod" },
        { type: "TRIGGER", host: "db", value: "Disk /var is full" },
      ],
      operations: [
        { type: "MESSAGE", users: ["u"], escStepFrom: 2, escStepTo: 2 },
        { type: "SCRIPT", script: "Restart", currentHost: "YES", hosts: ["db"], acknowledged: "NO" },
      ],
    },
  });
  expect([found.signed.psk, found.act.operations[0].message]).toEqual([undefined, undefined]);
});

test("a file from Windows reads the same", () => {
  const text = "user_group:\n  - name: Équipe\n    gui_access: LDAP\n";
  const windows = Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
  expect(bodies(read({ "a.yml": windows }))).toEqual(bodies(read({ "a.yml": text })));
});

const samples = sharedFolder("zbxtemplar");

test.runIf(samples)("zbxtemplar's single decree declares what its scroll's parts do", () => {
  const environment = {
    ZBX_ADMIN_PASSWORD: "a1",
    ZBX_SERVICE_PASSWORD: "b2",
    ZBX_DB_PASSWORD: "c3",
    ZBX_ENCRYPTED_PSK: psk,
  };
  const sample = (name: string): Decree => readDecree("legacy", join(samples!, `sample_${name}.yml`), environment);
  expect(sample("decree").objects).toHaveLength(9);
  expect(bodies(sample("scroll"))).toMatchObject(bodies(sample("decree")));
  expect(bodies(sample("global_macro"))).toMatchObject({ "{$TEMPLAR_GLOBAL_MACRO}": { description: "Global macro" } });
  expect(sample("combined").exports.map(({ spec }) => spec.name)).toContain("Templar Host");
});
