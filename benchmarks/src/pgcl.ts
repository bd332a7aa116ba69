// Asks the command each query in the first comments of a folder's pGCL files.

import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Answer, answersOf, refuse } from "./command.js";
import { describeGraded, type Graded, gradeOf, isDefect, totalsOf } from "./corpus-grades.js";
import { folderAndLimit } from "./operands.js";
import { queriesIn } from "./pgcl-queries.js";

const USAGE = "usage: npm run benchmark -- pgcl FOLDER [SECONDS A QUERY, 30 by default]";

const { folder, limit } = folderAndLimit(USAGE);
const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) =>
  name.endsWith(".pgcl"),
);

const results: Graded[] = [];
for (const file of files.sort()) {
  for (const [index, { post, pre }] of queriesIn(readFileSync(join(folder, file), "utf8")).entries()) {
    const words = [
      "bound",
      resolve(folder, file),
      `--expect=${post}`,
      `--at-most=${pre}`,
      "--timeout",
      limit,
    ];
    const [answer] = (await answersOf(words)) as [Answer];
    const result = {
      name: `${file}, query ${index + 1}`,
      answer,
      truth: undefined,
      grade: gradeOf(answer, undefined),
    };
    console.log(describeGraded(result));
    results.push(result);
  }
}
if (results.length === 0) refuse(`${folder} holds no .pgcl file with a query in its first comments`);
console.log(totalsOf(results).replace("files", "queries"));
process.exitCode = results.some(isDefect) ? 1 : 0;
