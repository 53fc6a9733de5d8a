declare module "gettext-parser" {
  interface Translation {
    readonly msgid: string;
    readonly msgstr: readonly string[];
    readonly comments?: { readonly flag?: string };
  }
  /** Entries by their context, and then by their msgid. */
  type Table = Readonly<Record<string, Readonly<Record<string, Translation>>>>;

  export const po: { parse(text: string): { readonly translations: Table; readonly obsolete?: Table } };
}
