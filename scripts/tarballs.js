// `npm run tarballs`: packs every library and the command into tarballs/.
import { join } from "node:path";
import { pack } from "./pack.js";
import { ROOT, script } from "./processes.js";

await script(async () => console.log((await pack(join(ROOT, "tarballs"))).join("\n")));
