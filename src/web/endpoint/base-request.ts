import { WikiError } from "../../base/errors.ts";
import type { Form, RawRequest, Site, WebRequest } from "../../plugin/index.ts";
import { ExtensibleForm } from "./form.ts";

/** The part of `WebRequest` that is the same for a form and for a call of the API. */
export abstract class BaseRequest<Raw extends RawRequest = RawRequest> {
  readonly wiki: Raw["wiki"];
  readonly ip: string;
  readonly isFromProxy: boolean;
  readonly header: RawRequest["header"];

  constructor(
    raw: Raw,
    readonly fields: ReadonlyMap<string, string> = new Map(),
  ) {
    this.wiki = raw.wiki;
    this.ip = raw.ip;
    this.isFromProxy = raw.isFromProxy;
    this.header = raw.header;
  }

  get site(): Site {
    return this.wiki.site;
  }

  required(field: string): string {
    const value = this.fields.get(field);
    if (!value) throw new WikiError("The field “{field}” is missing.", { field });
    return value;
  }

  form(this: WebRequest, name: string, title: string): Form {
    return new ExtensibleForm(this, name, title);
  }
}
