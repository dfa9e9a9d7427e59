#!/usr/bin/env node
import { problemsOf, Refusal } from "../../sdk/core/refusal";
import { quote, suggestion } from "../../sdk/core/text";
import type { Command } from "./command";

const commands: Record<string, { summary: string; load(): Command }> = {
  pull: {
    summary: "Write a live server, or export and decree files, as a program",
    load: () => require("./pull").pull,
  },
  render: {
    summary: "Write the program as Zabbix's own files, with no server",
    load: () => require("./render").render,
  },
};

const usage = `Usage: pulumi-zabbix <command> [options]

${Object.entries(commands)
  .map(([name, { summary }]) => `  ${name.padEnd(8)}${summary}`)
  .join("\n")}

"pulumi-zabbix <command> --help" lists the options of a command.`;

async function main([name, ...args]: string[]): Promise<void> {
  if (name === undefined) throw new Refusal(`A command is needed.\n\n${usage}`);
  if (["--help", "-h", "help"].includes(name)) return console.log(usage);
  if (name === "--version") return console.log(require("../../../package.json").version);
  if (!Object.hasOwn(commands, name)) {
    throw new Refusal(`There is no command ${quote(name)}.${suggestion(name, Object.keys(commands))}\n\n${usage}`);
  }
  const command = commands[name]!.load();
  if (args.includes("--help") || args.includes("-h")) return console.log(command.usage);
  await command.run(args);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  const isFault = error instanceof TypeError || error instanceof RangeError;
  for (const problem of isFault ? [error.stack] : problemsOf(error)) console.error(`error: ${problem}`);
  process.exitCode = 1;
});
