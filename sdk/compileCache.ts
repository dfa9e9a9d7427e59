// Imported first by each entry point. Compiling this package and zod anew is a good part of a small preview's time.
import { enableCompileCache } from "node:module";

enableCompileCache?.();
