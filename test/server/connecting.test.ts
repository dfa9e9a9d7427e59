import { readFileSync } from "node:fs";
import * as http from "node:http";
import * as https from "node:https";
import { connect, type AddressInfo } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { Client } from "../../provider/api/client";
import { settings } from "../../sdk/model/configuration";
import { newStack, newZabbix } from "../harness/index.ts";
import { mustRun } from "../harness/machine.ts";
import type { Stack } from "../harness/stack.ts";

const oneGroup = 'new zabbix.HostGroup("Connected");';

async function listen(server: http.Server): Promise<string> {
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** A web server's part: hands a request to Zabbix. */
const passTo = (zabbix) => (request: http.IncomingMessage, response: http.ServerResponse) =>
  request.pipe(
    http.request(`${zabbix.relay.url}/api_jsonrpc.php`, { method: "POST", headers: request.headers }, (reply) =>
      reply.pipe(response),
    ),
  );

/** Makes a certificate for loopback that signs itself, as `<name>.pem` and `<name>.key` in the project. */
async function certify(stack: Stack, name: string): Promise<{ cert: string; key: string }> {
  const request = `req -x509 -newkey rsa:2048 -nodes -subj /CN=${name} -addext subjectAltName=IP:127.0.0.1 -keyout ${name}.key -out ${name}.pem`;
  await mustRun("openssl", request.split(" "), { cwd: stack.folder });
  const read = (extension: string): string => readFileSync(stack.path(`${name}.${extension}`), "utf8");
  return { cert: read("pem"), key: read("key") };
}

test("every way of writing the URL works, and a wrong one is explained", async () => {
  const zabbix = await newZabbix();
  const strangers = [];
  const elsewhere = await listen(
    http.createServer((request, response) => void (strangers.push(request.url), response.end())),
  );
  const site = await listen(
    http.createServer((request, response) => {
      if (request.url === "/zabbix/api_jsonrpc.php") passTo(zabbix)(request, response);
      else if (request.url.startsWith("/old/")) response.writeHead(308, { location: "/zabbix/api_jsonrpc.php" }).end();
      else if (request.url.startsWith("/away/")) response.writeHead(307, { location: `http://${elsewhere}/` }).end();
      else if (request.url.startsWith("/sso/")) response.end("<html>Sign in</html>");
      else response.writeHead(404).end();
    }),
  );
  const versionAt = async (path: string) =>
    (await Client.connect(settings.parse({ url: `http://${site}${path}` }))).version;
  for (const path of [
    "/zabbix",
    "/zabbix/",
    "/zabbix/api_jsonrpc.php",
    "/zabbix/zabbix.php?action=dashboard.view",
    "/old",
  ]) {
    expect(await versionAt(path)).toBe("7.0");
  }
  await expect(versionAt("/sso")).rejects.toThrow(
    `http://${site}/sso/api_jsonrpc.php answered with HTTP 200 and a page that is not`,
  );

  const project = newStack(zabbix).program(oneGroup);
  const at = (path: string) => ["preview", "-c", `zabbix:url=http://${site}${path}`];
  await project.succeeds(...at("/zabbix/"));
  expect((await project.fails(...at(""))).output).toContain(`http://${site}/api_jsonrpc.php answered with HTTP 404`);
  expect((await project.fails(...at("/away"))).output).toContain("credentials do not follow");
  expect(strangers).toEqual([]);
});

test("HTTPS with a private CA fails clearly, then works with caFile, also through a proxy", async () => {
  const zabbix = await newZabbix();
  const project = newStack(zabbix).program(oneGroup);
  const site = await listen(https.createServer(await certify(project, "ca"), passTo(zabbix)));
  project.env.ZABBIX_URL = `https://${site}`;
  const { output } = await project.fails("preview", "-c", "zabbix:cafile=ca.pem");
  expect(output).toMatch(/certificate of https:\S+ is not trusted.*zabbix:caFile/);
  expect(output).toContain('There is no setting "zabbix:cafile", so it has no effect. Did you mean "zabbix:caFile"?');
  await project.preview("-c", "zabbix:caFile=ca.pem");

  const tunnels = [];
  const proxy = http.createServer().on("connect", ({ url }, socket) => {
    tunnels.push(url);
    const upstream = connect(Number(site.split(":")[1]), "127.0.0.1", () => socket.write("HTTP/1.1 200 OK\r\n\r\n"));
    socket
      .on("error", () => {})
      .pipe(upstream.on("error", () => {}))
      .pipe(socket);
  });
  const given = { url: `https://${site}`, caFile: project.path("ca.pem"), proxy: `http://${await listen(proxy)}` };
  expect((await Client.connect(settings.parse(given))).version).toBe("7.0");
  expect(tunnels).toEqual([site]);
});

test("a server that asks for a client certificate gets it, from one file or two", async () => {
  const zabbix = await newZabbix();
  const stack = newStack(zabbix).program(oneGroup);
  const [server, client] = [await certify(stack, "server"), await certify(stack, "client")];
  const site = await listen(https.createServer({ ...server, ca: client.cert, requestCert: true }, passTo(zabbix)));
  Object.assign(stack.env, { ZABBIX_URL: `https://${site}`, ZABBIX_CA_FILE: "server.pem" });
  expect((await stack.fails("preview")).output).toContain("zabbix:certFile");
  expect(zabbix.relay.calls).toEqual([]);

  stack.write("both.pem", client.cert + client.key);
  await stack.up("-c", "zabbix:certFile=both.pem");
  expect(await zabbix.api("hostgroup.get", { filter: { name: "Connected" } })).toHaveLength(1);
  await stack.preview("-c", "zabbix:certFile=client.pem", "-c", "zabbix:keyFile=client.key");
  expect((await stack.fails("preview", "-c", "zabbix:keyFile=absent.key")).output).toContain(
    'zabbix:keyFile (or ZABBIX_KEY_FILE) names "absent.key", which cannot be read',
  );
});

test("HTTP Basic in front of Zabbix works up to 7.0, and the clash is explained after that", async () => {
  const zabbix = await newZabbix();
  const site = await listen(
    http.createServer((request, response) => {
      if (request.headers.authorization === `Basic ${btoa("gate:p@ss-word")}`) passTo(zabbix)(request, response);
      else response.writeHead(401).end();
    }),
  );
  const project = newStack(zabbix).program(oneGroup);
  project.env.ZABBIX_URL = `http://gate:p%40ss-word@${site}`;
  const applied = await project.up();
  expect(await zabbix.api("hostgroup.get", { filter: { name: "Connected" } })).toHaveLength(1);
  zabbix.relay.intercept = async ({ method }, forward) =>
    method === "apiinfo.version" ? { result: "7.2.0" } : forward();
  const { output } = await project.fails("preview");
  expect(output).toContain("Exempt api_jsonrpc.php from HTTP Basic");
  expect(applied.output + output).not.toContain("ss-word");
});

test("a run logs in once", async () => {
  const zabbix = await newZabbix();
  const project = newStack(zabbix).program('for (let n = 0; n < 50; n++) new zabbix.HostGroup("Group " + n);');
  const logins = ({ calls }) => calls.filter(({ method }) => method === "user.login");
  Object.assign(project.env, { ZABBIX_TOKEN: "", ZABBIX_USER: "Admin", ZABBIX_PASSWORD: "zabbix" });
  expect(logins(await project.up("--skip-preview"))).toHaveLength(1);
  project.env.ZABBIX_PASSWORD = "not-the-password";
  const refused = await project.fails("refresh", "--yes", "--skip-preview");
  expect(logins(refused)).toHaveLength(1);
  expect(refused.output).toContain('Zabbix refused the login of "Admin"');
  expect(refused.output).not.toContain("not-the-password");
});
