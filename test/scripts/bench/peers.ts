import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cache, cleanEnvironment, mustRun } from "../../harness/machine.ts";
import type { Zabbix } from "../../harness/zabbix.ts";

const packages = { "zbxtemplar-exec": "zbxtemplar==0.14.0", "ansible-playbook": "ansible==12.*" };

/** The path of a peer's command, installed from PyPI into a virtual environment in the cache. */
export async function installed(command: keyof typeof packages): Promise<string> {
  const bin = join(cache, "peers/bin");
  if (!existsSync(join(bin, command))) {
    console.error(`==> Installing ${packages[command]}`);
    // pip needs the user's proxy.
    await mustRun("python3", ["-m", "venv", join(cache, "peers")]);
    await mustRun(join(bin, "pip"), ["install", "--quiet", packages[command]], { env: process.env });
  }
  return join(bin, command);
}

export async function zbxtemplarApply(zabbix: Zabbix, file: string): Promise<void> {
  const env = { ...cleanEnvironment(), ZABBIX_URL: zabbix.relay.url, ZABBIX_TOKEN: zabbix.token };
  await mustRun(await installed("zbxtemplar-exec"), ["apply", file], { env });
}

/** Runs community.zabbix's `zabbix_template` on each JSON file of `folder/templates`. */
export async function ansibleApply(zabbix: Zabbix, folder: string, ...flags: string[]): Promise<void> {
  const vars = {
    ansible_host: "127.0.0.1",
    ansible_network_os: "community.zabbix.zabbix",
    ansible_connection: "httpapi",
    ansible_httpapi_port: Number(new URL(zabbix.relay.url).port),
    ansible_httpapi_use_ssl: false,
    ansible_zabbix_url_path: "",
    ansible_zabbix_auth_key: zabbix.token,
  };
  const task = {
    "community.zabbix.zabbix_template": { template_json: "{{ lookup('file', item) }}" },
    with_fileglob: "templates/*.json",
  };
  writeFileSync(
    join(folder, "play.json"),
    JSON.stringify([{ hosts: "all", gather_facts: false, vars, tasks: [task] }]),
  );
  const env = { ...cleanEnvironment(), ANSIBLE_HOME: join(folder, "home"), LC_ALL: "C.UTF-8" };
  await mustRun(await installed("ansible-playbook"), ["-i", "zabbix,", "play.json", ...flags], { cwd: folder, env });
}
