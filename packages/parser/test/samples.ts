import type { Format } from "../src/index.js";

/** One program in each format, with comments, an accented letter, and most kinds of statement. */
export const SAMPLES: Readonly<Record<Format, string>> = {
  prob: `// A déjà vu walk
int n, étape;
[n >= 0]
étape := 0;
while étape < n and n mod 2 == 0 do
    if prob(1/2) then
        étape, y := étape + sample(UnifInt(0, 2)), [0, 1] + ndet[0, inf);
    else
        [y^2 >= 0] tick 2;
    fi;
    assert not (étape < 0);
od;
`,
  c: `/* A déjà vu walk */
#include <stdlib.h>
#define STEP(a) ((a) + \\
    1)
typedef enum { false, true } bool;
int total;
int half(int a) { return a > 0 ? a / 2 : 0; }
int main() {
    int n = __VERIFIER_nondet_int();
    for (int i = 0; i < n && true; i++) { // counts
        switch (i % 3) { case 0: continue; default: total += STEP(half(i)); }
        do { n--; } while (unknown());
        if (total > 9) goto done; else assert(n >= 0);
    }
    done: return 0;
}
`,
  amber: `# A déjà vu walk
x = x0
while x > 0:
    s = RV(gauss, 0, c)
    while s**2 > 1:
        s = s/2
    x = x + 2s @ 1/2 - e; x - 1
`,
  pgcl: `# A déjà vu walk
nat x [0, 9]; nat c; bool b;
const top := 5;
while (0 < x & not (c = top)) {
    {x := x - 1;} [0.5] {c := 1 : 1/3 + (c + 1) : 2/3;}
    if (b) {tick(1);} else {b := x < 2;}
}
`,
  koat: `# A déjà vu walk
(GOAL EXPECTEDCOMPLEXITY)
(STARTTERM (FUNCTIONSYMBOLS f))
(VAR x y)
(RULES
    f(x,y) -{0}> Com_1(g(x,z)) :|: z > 0 && 2*z <= x
    g(x,y) -> [1/3]:g(UNIFORM(-2,1),y) :+: [2/3]:f(x,y-1) :|: x > 0
)
`,
};
