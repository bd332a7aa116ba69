// A child process that answers SMT-LIB queries with z3, so that one which ignores its time limit can be killed.
import { init } from "z3-solver";

export interface Query {
  readonly text: string;
  readonly milliseconds: number;
}

const { Z3 } = await init();

async function answer({ text, milliseconds }: Query): Promise<string> {
  const configuration = Z3.mk_config();
  Z3.set_param_value(configuration, "timeout", String(milliseconds));
  const context = Z3.mk_context_rc(configuration);
  Z3.del_config(configuration);
  try {
    const solver = Z3.mk_solver(context);
    Z3.solver_inc_ref(context, solver);
    Z3.solver_from_string(context, solver, text);
    const error = Z3.get_error_code(context);
    if (error !== 0) return `malformed (${Z3.get_error_msg(context, error).trim()})`;
    const verdict: number = await Z3.solver_check(context, solver);
    Z3.solver_dec_ref(context, solver);
    return verdict < 0 ? "unsat" : verdict > 0 ? "sat" : "unknown";
  } finally {
    Z3.del_context(context);
  }
}

process.on("message", async (query: Query) => process.send?.(await answer(query)));
process.on("disconnect", () => process.exit());
process.send?.("ready");
