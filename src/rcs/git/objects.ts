import { WikiError } from "../../base/errors.ts";
import { printable } from "../../names/index.ts";
import type { GitOptions } from "./program.ts";
import { ResidentGit } from "./resident.ts";

export interface ObjectInfo {
  readonly id: string;
  readonly type: string;
  readonly size: number;
}

/** An id or a ref, and for a commit perhaps its tree: nothing that could be a second request. */
const OBJECT_NAME = /^([0-9a-f]{7,64}|HEAD|refs\/[\w/-]+)(\^\{(tree|commit)\})?$/;
/** A name that can never come to mean another object. */
const FIXED_NAME = /^[0-9a-f]{40}/;
/** Enough for one save, which asks about the same few objects again and again. */
const REMEMBERED_OBJECTS = 64;

function parseInfo(line: string): ObjectInfo | undefined {
  const [id = "", type = "", size] = line.split(" ");
  return size === undefined ? undefined : { id, type, size: Number(size) };
}

function missing(name: string): WikiError {
  return new WikiError("The repository has no object {name}.", { name: printable(name) }, "missing");
}

function request(name: string): string {
  if (!OBJECT_NAME.test(name)) throw missing(name);
  return `${name}\n`;
}

/** Reads a repository's objects. Any number of reads may be under way. */
export class Objects {
  readonly #contents: ResidentGit;
  readonly #headers: ResidentGit;
  readonly #known = new Map<string, ObjectInfo>();

  constructor(options: GitOptions) {
    this.#contents = new ResidentGit(["cat-file", "--batch"], options, (line) => parseInfo(line)?.size);
    this.#headers = new ResidentGit(["cat-file", "--batch-check"], options);
  }

  /** Nothing if the name is unknown or ambiguous. A ref is looked up afresh each time. */
  async find(name: string): Promise<ObjectInfo | undefined> {
    return parseInfo((await this.#headers.ask(request(name))).line);
  }

  /** Unlike `find`, this does not tell that the object is still there. */
  async info(name: string): Promise<ObjectInfo> {
    const info = this.#known.get(name) ?? (await this.find(name));
    if (!info) throw missing(name);
    if (this.#known.size >= REMEMBERED_OBJECTS) this.#known.clear();
    if (FIXED_NAME.test(name)) this.#known.set(name, info);
    return info;
  }

  async read(name: string): Promise<Buffer> {
    const { line, body } = await this.#contents.ask(request(name));
    if (!parseInfo(line)) throw missing(name);
    return body;
  }

  async close(): Promise<void> {
    await Promise.all([this.#contents.close(), this.#headers.close()]);
  }
}
