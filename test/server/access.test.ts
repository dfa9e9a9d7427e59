import { expect } from "vitest";
import { lifecycleTest, type Row } from "../harness/lifecycle.ts";
import type { Json } from "../harness/relay.ts";
import { logsIn, rowOf } from "../fixtures/access.ts";

lifecycleTest("access", async (zabbix, version) => {
  const isNew = version === "7.0";
  const onNew = <Part>(part: Part): Part | undefined => (isNew ? part : undefined);
  const first = async (method: string, params: object) => (await zabbix.api(method, params))[0];
  const settings = () => zabbix.api("authentication.get", { output: "extend" });
  const [module] = await zabbix.api("module.get", { filter: { id: "geomap" } });
  const { serviceids } = await zabbix.api("service.create", { name: "Shop", algorithm: 1, sortorder: 0 });
  await zabbix.api("host.create", { host: "web-server-1", groups: [{ groupid: "2" }] });
  const [key, nextKey] = ["a1".repeat(16), "b2".repeat(32)];

  const role: Row = {
    kind: "Role",
    name: "Operators",
    args: [
      `{ ui: { defaultAccess: false, except: ["monitoring.problems"] }, api: { access: false },
         actions: { except: ["close_problems"] }, servicesRead: { mode: "CUSTOM", list: ["Shop"], tag: "team", value: "ops" },
         modules: { except: ${isNew ? '["geomap"]' : "[]"} } }`,
      `{ type: "ADMIN", ui: { except: ["configuration.hosts"] }, api: { mode: "ALLOW", methods: ["*.get", "host.update"] },
         servicesWrite: { mode: "ALL" } }`,
    ],
    async get() {
      const row = await first("role.get", { filter: { name: "Operators" }, selectRules: "extend" });
      const having = (list: string, status: string) =>
        row.rules[list].filter((it: Json) => String(it.status) === status).map((it: Json) => it.name ?? it.moduleid);
      return (
        row && { ...row, pages: having("ui", "1"), denied: ["ui", "actions", "modules"].map((it) => having(it, "0")) }
      );
    },
    holds: [
      {
        type: "1",
        pages: ["monitoring.problems"],
        denied: [
          expect.any(Array),
          ["close_problems"],
          isNew ? [expect.toSatisfy((id) => String(id) === module.moduleid)] : [],
        ],
        rules: {
          "api.access": "0",
          "services.read.list": [{ serviceid: serviceids[0] }],
          "services.read.tag": { value: "ops" },
        },
      },
      {
        type: "2",
        denied: [["configuration.hosts"], [], []],
        rules: {
          "api.mode": "1",
          api: ["*.get", "host.update"],
          "services.read.mode": "1",
          "services.write.mode": "1",
        },
      },
    ],
    drift: ({ roleid }) =>
      zabbix.api("role.update", { roleid, rules: { actions: [{ name: "edit_maps", status: 0 }] } }),
    reported: "actions exception edit_maps: only on the server",
  };

  const rights = isNew
    ? { selectHostGroupRights: "extend", selectTemplateGroupRights: "extend" }
    : { selectRights: "extend" };
  const userGroup: Row = {
    kind: "UserGroup",
    name: "Operations",
    args: [
      `{ debugMode: "ENABLED", hostGroups: [{ group: "Linux servers", permission: "READ" }, { group: "Hypervisors", permission: "NONE" }],
         templateGroups: [{ group: "Templates", permission: "READ_WRITE" }],
         tagFilters: [{ group: "Linux servers", tag: "team", value: "ops" }],
         ${onNew('mfaStatus: "ENABLED", mfa: "Duo"') ?? ""} }`,
      `{ hostGroups: [{ group: "Linux servers", permission: "READ_WRITE" }] }`,
    ],
    async get() {
      const row = await first("usergroup.get", {
        filter: { name: "Operations" },
        selectTagFilters: "extend",
        ...rights,
      });
      const all = row && (row.rights ?? [...row.hostgroup_rights, ...row.templategroup_rights]);
      return row && { ...row, rights: all.map((it: Json) => `${it.id}:${it.permission}`).sort() };
    },
    holds: [
      { debug_mode: "1", rights: ["1:3", "2:2", "7:0"], tag_filters: [{ tag: "team" }], ...onNew({ mfa_status: "1" }) },
      {
        debug_mode: "0",
        rights: ["2:3"],
        tag_filters: [],
        ...onNew({ mfa_status: "0", mfaid: "0" }),
      },
    ],
    drift: ({ usrgrpid }) =>
      zabbix.api("usergroup.update", {
        usrgrpid,
        [isNew ? "hostgroup_rights" : "rights"]: [{ id: "2", permission: 2 }],
      }),
    reported: 'right on host group "Linux servers" permission: READ on the server, READ_WRITE in code',
  };

  const former: Row = {
    kind: "UserGroup",
    name: "Former staff",
    args: [`{ usersStatus: "DISABLED" }`, `{ usersStatus: "DISABLED", guiAccess: "DISABLED" }`],
    get: () => first("usergroup.get", { filter: { name: "Former staff" } }),
    holds: [{ users_status: "1", gui_access: "0" }, { gui_access: "3" }],
    drift: ({ usrgrpid }) => zabbix.api("usergroup.update", { usrgrpid, gui_access: 1 }),
    reported: "guiAccess: INTERNAL on the server, DISABLED in code",
  };

  const spare: Row = {
    kind: "UserGroup",
    name: "spare",
    args: [`{ name: "Spare one", ${onNew('ldapDirectory: "Corporate"') ?? ""} }`, `{ name: "Spare two" }`],
    get: () => first("usergroup.get", { search: { name: "Spare" } }),
    holds: [
      { name: "Spare one", ...onNew({ userdirectoryid: expect.stringMatching(/^[1-9]/) }) },
      { name: "Spare two", ...onNew({ userdirectoryid: "0" }) },
    ],
    drift: ({ usrgrpid }) => zabbix.api("usergroup.update", { usrgrpid, name: "Spare three" }),
    reported: 'name: "Spare three" on the server, "Spare two" in code',
    remove: ({ usrgrpid }) => zabbix.api("usergroup.delete", [usrgrpid]),
  };

  const passwords = ["First-secret-1", "Second-secret-2"];
  const user: Row = {
    kind: "User",
    name: "alice",
    args: [
      `{ role: "Operators", groups: ["Operations"], password: "${passwords[0]}", firstName: "Alice", theme: "DARK", autologin: true,
         medias: [{ type: "Email", sendto: ["a@example.com", "b@example.com"], severity: ["HIGH", "INFORMATION"] },
                  { type: "SMS", sendto: "123", active: "DISABLED", period: "1-5,09:00-18:00" }] }`,
      `{ role: "User role", groups: ["Operations", "Guests"], password: "${passwords[1]}", rowsPerPage: 20,
         medias: [{ type: "Email", sendto: "a@example.com" }] }`,
    ],
    async get() {
      const row = await first("user.get", { filter: { username: "alice" }, selectMedias: "extend", selectUsrgrps: [] });
      return row && { ...row, logsIn: row.roleid === "1" && (await logsIn(zabbix, "alice", passwords[1]!)) };
    },
    holds: [
      {
        name: "Alice",
        theme: "dark-theme",
        autologin: "1",
        medias: [
          { sendto: ["a@example.com", "b@example.com"], severity: "18" },
          { active: "1", period: "1-5,09:00-18:00" },
        ],
      },
      {
        name: "",

        rows_per_page: "20",
        usrgrps: [{}, {}],
        medias: [{ severity: "63" }],
        logsIn: true,
      },
    ],
    drift: ({ userid }) => zabbix.api("user.update", { userid, passwd: "Their-own-choice-3", refresh: "1m" }),
    reported: /user "alice".*\n.*password: a secret value was changed on the server/,
    remove: ({ userid }) => zabbix.api("user.delete", [userid]),
    resends: ["user.update"],
  };

  const token: Row = {
    kind: "ApiToken",
    name: "deploy",
    args: [
      `{ user: "alice", status: "DISABLED", expiresAt: new Date("2037-01-01"), storeAt: "keys/first" }`,
      `{ user: "alice", description: "CI", storeAt: "keys/second" }`,
    ],
    get: () => first("token.get", { filter: { name: "deploy" } }),
    holds: [
      { status: "1", expires_at: "2114380800" },
      { status: "0", expires_at: "0", description: "CI" },
    ],
    drift: ({ tokenid }) => zabbix.api("token.update", { tokenid, expires_at: 2114380800 }),
    reported: "expiresAt: 2037-01-01T00:00:00Z on the server, NEVER in code",
    remove: ({ tokenid }) => zabbix.api("token.delete", [tokenid]),
  };

  const encryption: Row = {
    kind: "HostEncryption",
    name: "web-server-1",
    args: [
      `{ connect: "CERT", accept: ["CERT", "PSK"], issuer: "CN=CA", pskIdentity: "web-server-1", psk: "${key}" }`,
      `{ connect: "PSK", pskIdentity: "web-server-1", psk: "${nextKey}" }`,
    ],
    get: () => rowOf(zabbix, "hosts", "host = 'web-server-1' AND (tls_connect, tls_accept, tls_psk) <> (1, 1, '')"),
    holds: [
      { tls_connect: 4, tls_accept: 6, tls_issuer: "CN=CA", tls_psk_identity: "web-server-1", tls_psk: key },
      { tls_connect: 2, tls_accept: 2, tls_issuer: "", tls_psk: nextKey },
    ],
    // The audit log of 6.0 does not show that a host's key changed.
    drift: ({ hostid }) => zabbix.api("host.update", { hostid, ...(isNew ? { tls_psk: key } : { tls_connect: 1 }) }),
    reported: isNew
      ? "psk: a secret value was changed on the server"
      : "connect: UNENCRYPTED on the server, PSK in code",
    resends: ["host.update"],
  };

  const provider = `idpEntityid: "idp", spEntityid: "zabbix", ssoUrl: "https://idp.example.com/sso", usernameAttribute: "mail"`;
  const provisioning = `provisionStatus: "ENABLED", groupName: "groups",
    provisionGroups: [{ name: "ops-*", role: "Operators", userGroups: ["Operations"] }],
    provisionMedia: [{ name: "Mail", type: "Email", attribute: "mail", severity: ["DISASTER"] }]`;
  const mappings = { selectProvisionGroups: "extend", selectProvisionMedia: "extend" };
  const provisioned = {
    provision_groups: [{ name: "ops-*" }],
    provision_media: [{ attribute: "mail", severity: "32" }],
  };
  const prefix = isNew ? "" : "saml_";
  const saml: Row = {
    kind: "Saml",
    name: "sso",
    args: [
      `{ ${provider}, signMessages: true, sloUrl: "https://idp.example.com/slo", samlCaseSensitive: false }`,
      `{ ${provider}, ${onNew(`${provisioning}, scimStatus: "ENABLED", disabledUserGroup: "Former staff"`) ?? ""} }`,
    ],
    async get() {
      const [all, directory] = [
        await settings(),
        isNew && (await first("userdirectory.get", { filter: { idp_type: 2 }, ...mappings })),
      ];
      return directory || all.saml_auth_enabled === "1" ? { ...all, ...directory } : undefined;
    },
    holds: [
      { saml_auth_enabled: "1", saml_case_sensitive: "0", [`${prefix}sign_messages`]: "1" },
      {
        saml_auth_enabled: "1",
        [`${prefix}sign_messages`]: "0",
        [`${prefix}slo_url`]: "",
        ...onNew({ ...provisioned, saml_jit_status: "1", scim_status: "1" }),
      },
    ],
    drift: () => zabbix.api("authentication.update", { saml_auth_enabled: 0, ...onNew({ saml_jit_status: 0 }) }),
    reported: "samlAuthEnabled: NO on the server, YES in code",
    remove: onNew(async ({ userdirectoryid }: Json) => {
      await zabbix.api("authentication.update", { saml_auth_enabled: 0 });
      await zabbix.api("userdirectory.delete", [userdirectoryid]);
    }),
  };
  // On 6.0 the settings outlast their switch.
  if (!isNew) saml.drift = () => zabbix.api("authentication.update", { saml_sso_url: "https://other.example.com" });
  if (!isNew) saml.reported = "ssoUrl: https://other.example.com on the server";

  const authentication: Row = {
    kind: "Authentication",
    name: "authentication",
    args: [
      `{ passwdMinLength: 10, passwdCheckRules: ["DIGITS", "CASE"] }`,
      `{ passwdMinLength: 12, passwdCheckRules: [], ldapAuthEnabled: true,
         ${onNew('ldapDirectory: "Corporate", ldapJitStatus: "ENABLED", mfaStatus: "ENABLED", mfa: "App"') ?? ""} }`,
    ],
    get: settings,
    holds: [
      { passwd_min_length: "10", passwd_check_rules: "3" },
      {
        passwd_min_length: "12",
        passwd_check_rules: "0",
        ...(isNew ? { ldap_auth_enabled: "1", mfa_status: "1" } : { ldap_configured: "1" }),
      },
    ],
    drift: () => zabbix.api("authentication.update", { passwd_min_length: 4 }),
    reported: "passwdMinLength: 4 on the server, 12 in code",
    stays: true,
  };

  const server = `baseDn: "dc=example", searchAttribute: "uid", bindDn: "cn=zabbix", bindPassword: "bind-secret"`;
  const ldap: Row = {
    kind: "LdapDirectory",
    name: "Corporate",
    args: [
      `{ ${server}, host: "ldap.example.com", startTls: true, ${provisioning} }`,
      `{ ${server}, host: "ldaps://example.com", port: 636 }`,
    ],
    async get() {
      const row = await first("userdirectory.get", { filter: { idp_type: 1 }, ...mappings });
      return row && { ...row, password: await zabbix.sql("SELECT bind_password FROM userdirectory_ldap") };
    },
    holds: [
      { start_tls: "1", port: "389", ...provisioned },
      { start_tls: "0", port: "636", provision_groups: [], provision_media: [], password: "bind-secret" },
    ],
    drift: ({ userdirectoryid }) => zabbix.api("userdirectory.update", { userdirectoryid, bind_password: "theirs" }),
    reported: "bindPassword: a secret value was changed on the server",
    resends: ["userdirectory.update"],
  };

  const app: Row = {
    kind: "Mfa",
    name: "App",
    args: ["{}", `{ hashFunction: "SHA256", codeLength: 8 }`],
    get: () => rowOf(zabbix, "mfa", "name = 'App'"),
    holds: [
      { type: 1, hash_function: 1, code_length: 6 },
      { hash_function: 2, code_length: 8 },
    ],
    drift: ({ mfaid }) => zabbix.api("mfa.update", { mfaid, code_length: 6 }),
    reported: "codeLength: 6 on the server, 8 in code",
  };

  const duo: Row = {
    kind: "Mfa",
    name: "Duo",
    args: ["{}", `{ type: "DUO", apiHostname: "api.example.com", clientid: "id", clientSecret: "duo-secret" }`],
    get: () => rowOf(zabbix, "mfa", "name = 'Duo'"),
    holds: [{ type: 1 }, { type: 2, api_hostname: "api.example.com", client_secret: "duo-secret" }],
    drift: ({ mfaid }) => zabbix.api("mfa.update", { mfaid, client_secret: "theirs" }),
    reported: "clientSecret: a secret value was changed on the server",
    remove: ({ mfaid }) => zabbix.api("mfa.delete", [mfaid]),
    resends: ["mfa.update"],
  };

  const rows = [user, token, role, userGroup, former, spare, encryption, saml, authentication];
  return isNew ? [...rows, ldap, app, duo] : rows;
});
