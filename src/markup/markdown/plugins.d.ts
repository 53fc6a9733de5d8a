declare module "markdown-it-deflist" {
  export default function deflist(parser: import("markdown-it").MarkdownIt): void;
}
