import { join } from "node:path";
import { expect, inject, test } from "vitest";
import { conform, exportFiles } from "../scripts/conformance/run.ts";
import { sharedFolder, vendorFolder, versions } from "../harness/index.ts";
import { checkout } from "../harness/machine.ts";

const community = [
  "5.0/template_logstash.xml",
  "5.4/template_kyocera_cs6551ci-cs7052ci.yaml",
  "6.0/template_huawei_ne_8000_pppoe.xml",
  "6.2/template_nvidia-smi_integration_windows.yaml",
  "6.4/template_OLT-CDATA_EPON.yaml",
  "7.0/template_Rootless_Podman_Monitoring.yaml",
  "7.2/template_prefect_server.yaml",
  "7.4/template_patroni.xml",
];
const vendor = ["app/nginx_http", "os/linux", "media/slack"];

test.each(versions)("a sample of real files leaves %s as its own import does", async (version) => {
  const corpus = sharedFolder("corpus");
  const files = [
    join(checkout, "test/fixtures/legacy"),
    ...vendor.map((path) => join(vendorFolder(version), path)),
    ...(corpus ? community.map((path) => join(corpus, path)) : []),
  ].flatMap((path) => exportFiles(path));
  const { same, converted, tooNew, refusedByZabbix, faults } = await conform(inject("cluster"), version, files);
  const isOld = version === "6.0";
  expect(faults).toEqual([]);
  expect(tooNew).toEqual(isOld && corpus ? [expect.stringMatching(/prefect.*enabled_lifetime needs Zabbix 7.0/)] : []);
  // Zabbix 6.0.14 gives an empty reply to this one.
  expect(refusedByZabbix).toEqual(isOld ? [expect.stringContaining("2.0.xml")] : []);
  expect([...same, ...converted, ...tooNew, ...refusedByZabbix]).toHaveLength(files.length);
});
