import type {
  Form,
  FormField,
  FormSection,
  Html,
  Reply,
  Variables,
  ViewReply,
  WebRequest,
} from "../../plugin/index.ts";
import { pickReturnFields } from "./sign-in-return.ts";

export class ExtensibleForm implements Form {
  readonly sections: FormSection[] = [];
  readonly hidden: Map<string, string>;
  readonly #request: WebRequest;

  constructor(
    request: WebRequest,
    readonly name: string,
    readonly title: string,
  ) {
    this.#request = request;
    this.hidden = new Map(pickReturnFields(request.fields));
  }

  async build(): Promise<Form> {
    await this.#request.wiki.hooks.all("formbuilder_setup", { request: this.#request, form: this });
    return this;
  }

  async submit(): Promise<Reply | string | Html | undefined> {
    const request = this.#request;
    const answer = await request.wiki.hooks.first("formbuilder", { request, form: this });
    const button = this.sections
      .flatMap(({ buttons }) => buttons)
      .find(({ value }) => this.#isPressed(value));
    return answer ?? button?.press(request);
  }

  reply(): ViewReply {
    return {
      title: this.title,
      view: "form",
      variables: { name: this.name, sections: this.sectionVariables() },
    };
  }

  sectionVariables(): Variables[] {
    const { fields, sid, failure } = this.#request;
    const shared = new Map([["do", fields.get("do") ?? ""], ["sid", sid], ...this.hidden]);
    const isHidden = ({ type }: FormField): boolean => type === "hidden";
    return this.sections.map((section) => {
      const isReturned = failure !== undefined && section.buttons.some(({ value }) => this.#isPressed(value));
      const own = section.fields.filter(isHidden).map(({ name, value = "" }) => [name, value] as const);
      return {
        id: section.id,
        title: section.title,
        is_collapsed: section.isCollapsed === true && !isReturned,
        content: section.content,
        footer: section.footer,
        hidden: [...new Map([...shared, ...own])].map(([name, value]) => ({ name, value })),
        fields: section.fields
          .filter((field) => !isHidden(field))
          .map((field) =>
            buildFieldVariables(section, field, isReturned ? fields.get(field.name) : field.value),
          ),
        buttons: section.buttons.map(({ value, label }) => ({ value, label })),
      };
    });
  }

  #isPressed(value: string): boolean {
    return this.#request.fields.get("_submit") === value;
  }
}

function buildFieldVariables(section: FormSection, field: FormField, value = ""): Variables {
  const { type = "text", options = [] } = field;
  return {
    ...field,
    id: `${section.id}-${field.name}`,
    type,
    label: field.label ?? field.name,
    value: type === "password" ? "" : value,
    options: options.map((option) => ({ ...option, selected: option.value === value })),
  };
}
