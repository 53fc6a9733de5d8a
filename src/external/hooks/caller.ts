import type { Hooks } from "../../plugin/plugin.ts";
import type { Occasion } from "../context.ts";
import type { Host } from "../host.ts";
import type { Registration } from "../program.ts";
import { optionalText, pairs, type Struct, type Value } from "../rpc/values.ts";

/** How each of hookwiki's hooks is put to a plugin that was written for ikiwiki's. */
export type Adapters = { readonly [Name in keyof Hooks]?: (caller: Caller) => Hooks[Name] };

/** Calls everything that a plugin registered for one hook. */
export class Caller {
  constructor(
    readonly host: Host,
    private readonly registrations: readonly Registration[],
  ) {}

  only(type: string): Caller {
    return new Caller(
      this.host,
      this.registrations.filter((one) => one.type === type),
    );
  }

  /** Gives the answers other than undef. */
  async all(params: readonly Value[], occasion: Occasion): Promise<Value[]> {
    const answers: Value[] = [];
    for (const { method } of this.registrations) answers.push(await this.host.ask(method, params, occasion));
    return answers.filter((answer) => answer !== null);
  }

  async tell(params: readonly Value[], occasion: Occasion): Promise<undefined> {
    await this.all(params, occasion);
  }

  async chain(params: Struct, text: string, occasion: Occasion): Promise<string> {
    let content = text;
    for (const { method } of this.registrations) {
      content = optionalText(await this.host.ask(method, pairs({ ...params, content }), occasion)) ?? content;
    }
    return content;
  }
}
