import { ownValue } from "../base/maps.ts";
import type { Layout } from "../names/index.ts";
import { CORE, type Settings } from "../plugin/index.ts";
import type { CallScope, Folders, HostState, Library } from "./context.ts";
import { FILES } from "./library/files.ts";
import { PAGES } from "./library/pages.ts";
import { REGISTRY } from "./library/registry.ts";
import { TEXT } from "./library/text.ts";
import { VARIABLES } from "./library/variables.ts";
import type { Program } from "./program.ts";
import type { RpcRequest } from "./rpc/connection.ts";
import type { RpcValue } from "./rpc/values.ts";

export const LIBRARY: Library = { ...REGISTRY, ...VARIABLES, ...PAGES, ...TEXT, ...FILES };

/** What differs between executable plugins and those in Perl. */
export interface Dialect extends Pick<RpcRequest, "canCatch"> {
  readonly library: Library;
  /** The page of the manual that messages point to. */
  readonly manual: string;
}

const EXECUTABLE: Dialect = { library: LIBRARY, canCatch: false, manual: "docs/plugins.md" };

/** Calls one program under one setup, and answers the program's calls as ikiwiki would. */
export class Host implements HostState {
  readonly config = new Map<string, RpcValue>();
  args: string[] = [];

  constructor(
    readonly program: Program,
    public settings: Settings,
    readonly folders: Folders,
    readonly dialect = EXECUTABLE,
  ) {}

  get layout(): Layout {
    const { settings } = this;
    return {
      usedirs: settings.get(CORE.usedirs),
      indexpages: settings.get(CORE.indexpages),
      htmlext: settings.get(CORE.htmlext),
    };
  }

  buildRequest(method: string, params: readonly RpcValue[], scope: CallScope = {}): RpcRequest {
    const site = scope.site ?? (scope.page ?? scope.scanned)?.site;
    const context = { host: this, site, state: site?.state, ...scope };
    const { library, canCatch } = this.dialect;
    return {
      method,
      params,
      canCatch,
      timeoutSeconds: this.settings.get(CORE.external_timeout),
      serve(name, given) {
        const serve = ownValue(library, name.replace(/^IkiWiki::/i, ""));
        if (!serve) throw new Error(`it called ${name}, which hookwiki does not offer to external plugins`);
        return serve(context, given);
      },
    };
  }

  call(method: string, params: readonly RpcValue[], scope?: CallScope): Promise<RpcValue> {
    return this.program.connection.call(this.buildRequest(method, params, scope));
  }

  callSync(method: string, params: readonly RpcValue[], scope?: CallScope): RpcValue {
    return this.program.connection.callSync(this.buildRequest(method, params, scope));
  }
}
