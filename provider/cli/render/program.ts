import { fork } from "node:child_process";
import { once } from "node:events";
import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { accessing } from "../../../sdk/core/textFile";
import { Refusal } from "../../../sdk/core/refusal";
import { textOf } from "../../../sdk/core/tree";
import { runnerVariables } from "../../../sdk/resources/runtime/internals";
import type { Project } from "./project";
import type { Declared } from "./runner";

/** Runs the program with no engine and no provider, and returns the resources of this package that it declares. */
export async function runProgram(project: Project): Promise<Declared[]> {
  const main = resolve(project.folder, project.main);
  const isFolder = accessing(main, () => statSync(main)).isDirectory();
  const { typescript, tsconfig, nodeargs } = project.options;
  const child = fork(require.resolve("./runner"), [], {
    cwd: isFolder ? main : dirname(main),
    execArgv: (textOf(nodeargs).match(/("[^"]*"|\S)+/g) ?? []).map((argument) => argument.replaceAll('"', "")),
    env: { ...process.env, ...runnerVariables(typescript !== "false", textOf(tsconfig) || undefined) },
    // What the program prints stays out of the list of files.
    stdio: ["ignore", process.stderr, process.stderr, "ipc"],
  });
  child.send({ ...project, main: isFolder ? "." : main } satisfies Project);
  const declared: Declared[] = [];
  child.on("message", (resource) => declared.push(resource as Declared));
  const [code] = await once(child, "close");
  if (code !== 0) throw new Refusal("The program failed, and nothing was written.");
  return declared;
}
