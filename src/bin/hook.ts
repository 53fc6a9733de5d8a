// What the scripts in hooks/ run.
import { readFileSync } from "node:fs";
import { getErrorMessage } from "../base/errors.ts";
import { acknowledgeProposals } from "../rcs/git-hooks/proc-receive.ts";
import { runHook } from "../rcs/git-hooks/run.ts";

if (process.argv[2] === "proc-receive") {
  acknowledgeProposals();
} else {
  const hook = process.argv[2] === "post-receive" ? "post-receive" : "pre-receive";
  const { ok, lines } = await runHook(hook, readFileSync(0, "utf8")).catch((error) => ({
    ok: false,
    lines: [`hookwiki's ${hook} hook failed: ${getErrorMessage(error)}`],
  }));
  if (lines.length > 0) process.stderr.write(`${lines.join("\n")}\n`);
  process.exitCode = ok ? 0 : 1;
}
