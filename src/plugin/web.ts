export type { Edit, Person, ProposedCommit, Remote, SyncResult } from "../rcs/rcs.ts";
export type {
  Action,
  ApiRequest,
  ApiRoute,
  ContentCheck,
  Form,
  FormButton,
  FormCall,
  FormSection,
  GateCall,
  RawRequest,
  RequestCall,
  SetupEditor,
  WebHooks,
  WebRequest,
  Wiki,
} from "./plugin.ts";
export type * from "./web/accounts.ts";
export * from "./web/api.ts";
export * from "./web/changes.ts";
export * from "./web/forms.ts";
export type * from "./web/hooks.ts";
export type * from "./web/queues.ts";
export type * from "./web/replies.ts";
export type * from "./web/requests.ts";
export type * from "./web/services.ts";
export * from "./web/storage.ts";
