// npm runs this when it installs the repository from git, and then packs what it built.
import { script } from "./processes.js";
import { setUp } from "./set-up.js";

// pnpm runs it too, at the end of the very install that the set-up starts.
if (!process.env.npm_config_user_agent?.startsWith("pnpm")) await script(setUp);
