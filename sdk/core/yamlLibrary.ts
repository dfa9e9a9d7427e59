/** Most programs read no YAML but exports, and need not wait for this to load. */
export const yamlLibrary = (): typeof import("yaml") => require("yaml");
