import { copyFile, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import type { Edit, ProposedCommit } from "../../rcs.ts";
import { initRepository } from "../create.ts";
import { isShallow } from "../formats.ts";
import { runGit } from "../process/run.ts";
import { MAIN, type Repository } from "../repository.ts";

// The commands here are those of git-fast-import(1).

function formatData(content: Buffer | string): Buffer {
  const bytes = Buffer.from(content);
  return Buffer.concat([Buffer.from(`data ${bytes.length}\n`), bytes, Buffer.from("\n")]);
}

function formatEdit(edit: Edit, prefix: string): Buffer {
  // A valid path has no control characters or backslashes, so JSON quotes it as git does.
  const quote = (file: string): string => JSON.stringify(prefix + file);
  if (edit.kind === "remove") return Buffer.from(`D ${quote(edit.path)}\n`);
  if (edit.kind === "rename") return Buffer.from(`R ${quote(edit.from)} ${quote(edit.path)}\n`);
  return Buffer.concat([Buffer.from(`M 100644 inline ${quote(edit.path)}\n`), formatData(edit.content)]);
}

/**
 * Calls `use` with a temporary repository whose `main` is the commit. The wiki's own repository never holds the
 * commit, so nobody can fetch it from there. The same commit and time give the same id.
 */
export async function withScratchRepository(
  { gitDir, prefix }: Repository,
  { base, edits, author, message, time }: ProposedCommit & { readonly time: number },
  use: (gitDir: string) => Promise<void>,
): Promise<void> {
  const scratch = await mkdtemp(path.join(tmpdir(), "hookwiki-"));
  try {
    await initRepository(scratch);
    await writeFile(path.join(scratch, "objects/info/alternates"), `${path.join(gitDir, "objects")}\n`);
    if (isShallow(gitDir)) await copyFile(path.join(gitDir, "shallow"), path.join(scratch, "shallow"));
    const input = Buffer.concat([
      Buffer.from(
        `commit ${MAIN}\ncommitter ${author.name} <${author.email}> ${Math.floor(time / 1000)} +0000\n`,
      ),
      formatData(`${message}\n`),
      Buffer.from(base ? `from ${base}\n` : ""),
      ...edits.map((edit) => formatEdit(edit, prefix)),
    ]);
    await runGit(["fast-import", "--quiet"], { gitDir: scratch, input });
    await use(scratch);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
