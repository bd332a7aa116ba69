// `npm start -- ARGUMENTS`: the command, after any set-up that it needs.
import { join } from "node:path";
import { launch } from "./launch.js";
import { ROOT } from "./processes.js";

await launch(join(ROOT, "apps/cli/bin/surely.js"));
