// Stands in for worker.js in the bundle, where analyses.js holds that module and all that it imports.
import { fileURLToPath } from "node:url";
import { loadWithCache } from "./code-cache.js";

loadWithCache(fileURLToPath(new URL("./analyses.js", import.meta.url)));
