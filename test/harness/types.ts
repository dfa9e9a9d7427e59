import { join } from "node:path";
import ts from "typescript";
import { checkout } from "./machine.ts";

/** Compiles expressions as a file in `test/unit/`. It is an error when a use does not compile, or a misuse does. */
export function typeErrors(preamble: string, uses: string[], misuses: string[]): string[] {
  const file = join(checkout, "test/unit/fixture.ts");
  const lines = [...uses, ...misuses.flatMap((line) => ["// @ts-expect-error", line])];
  const source = [preamble, ...lines.map((line) => (line.startsWith("//") ? line : `void (${line});`))].join("\n");
  const { config } = ts.readConfigFile(join(checkout, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, checkout);
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => (path === file ? source : ts.sys.readFile(path));
  const program = ts.createProgram([file], options, host);
  const fixture = program.getSourceFile(file)!;

  const errors = [...program.getSyntacticDiagnostics(fixture), ...program.getSemanticDiagnostics(fixture)];
  return errors.map(({ start, messageText }) => {
    return `${ts.flattenDiagnosticMessageText(messageText, "\n")} at ${source.slice(start, start! + 80)}`;
  });
}
