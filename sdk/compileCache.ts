// Imported first by each entry point. Compiling this package and zod anew is a good part of a small preview's time.
import { enableCompileCache, flushCompileCache } from "node:module";

enableCompileCache?.();
// Pulumi kills its providers, so the cache cannot wait for the process to end.
setTimeout(() => flushCompileCache?.(), 500).unref();
