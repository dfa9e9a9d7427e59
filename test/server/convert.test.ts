import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { convertDown } from "../../sdk/model/convert.ts";
import { readExport } from "../../sdk/exportFormat/read.ts";
import { splitExport } from "../../sdk/exportFormat/split.ts";
import { writers } from "../../sdk/exportFormat/write.ts";
import { bareImport, exported } from "../harness/bare.ts";
import { newZabbix, vendorFolder } from "../harness/index.ts";

test("what Zabbix 7.0 made of 6.0 files converts back to the same objects on 6.0", async () => {
  const files = [
    "os/linux/template_os_linux.yaml",
    "app/nginx_http/template_app_nginx_http.yaml",
    "app/memcached/template_app_memcached.yaml",
    "media/slack/media_slack.yaml",
  ];
  const [older, newer] = [await newZabbix("6.0"), await newZabbix("7.0")];
  for (const file of files.map((name) => join(vendorFolder("6.0"), name))) {
    const objects = splitExport(readExport(file));
    for (const zabbix of [older, newer]) await bareImport(zabbix, "yaml", readFileSync(file, "utf8"));
    const original = await exported(older, objects);
    await bareImport(
      older,
      "yaml",
      writers.yaml({ ...convertDown(await exported(newer, objects), "6.0"), groups: undefined }),
    );
    expect.soft(await exported(older, objects)).toEqual(original);
  }
});
