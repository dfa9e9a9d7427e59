// `make soak`: a long run of the witness. See docs/witness.md.
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { startCluster, stopCluster, versions } from "../harness/postgres.ts";
import { witness, type Tally } from "../witness/witness.ts";

/** Each server takes this many edits and has its own seed, so that a fault is replayed in minutes. */
const editsPerServer = 50;

const { values } = parseArgs({
  options: {
    zabbix: { type: "string", default: "7.0" },
    seed: { type: "string", default: "1" },
    edits: { type: "string", default: "500" },
    mishaps: { type: "boolean" },
    build: { type: "string" },
    verbose: { type: "boolean" },
  },
});
const version = versions.find((it) => it === values.zabbix);
if (!version) throw new Error(`--zabbix must be ${versions.join(" or ")}.`);
for (const name of ["seed", "edits"] as const) {
  if (!/^[1-9]\d*$/.test(values[name])) throw new Error(`--${name} must be a whole number above 0.`);
}

const total: Tally = { edits: 0, faults: 0 };
// The servers would outlive a process that just ended.
const stopper = new AbortController();
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => stopper.abort());
const cluster = await startCluster();
try {
  for (let seed = Number(values.seed); total.edits! < Number(values.edits) && !stopper.signal.aborted; seed++) {
    const started = Date.now();
    const { faults, tally } = await witness(cluster, {
      version,
      seed,
      edits: Math.min(editsPerServer, Number(values.edits) - total.edits!),
      signal: stopper.signal,
      mishaps: values.mishaps,
      packageFolder: values.build && resolve(values.build),
      onStep: values.verbose ? (edits) => console.log(edits.join("; ")) : undefined,
      onFault: (text) => console.log(`\n${text}\n`),
    });
    for (const [what, times] of Object.entries({ ...tally, faults: faults.length }))
      total[what] = (total[what] ?? 0) + times;
    console.log(
      `Seed ${seed}: ${tally.edits} edits, ${faults.length} faults, ${Math.round((Date.now() - started) / 1000)} s`,
    );
  }
} finally {
  await stopCluster(cluster);
}
console.table(total);
// The engines that wait for another run would keep the process alive.
process.exit(total.faults! > 0 ? 1 : 0);
