import { expect, test } from "vitest";
import { EDITING_PLUGINS } from "../../support/editing.ts";
import { useWiki } from "../../support/wiki.ts";

const wiki = useWiki({ settings: { add_plugins: EDITING_PLUGINS, attachment_documents: 1 } });
const alice = wiki.visitor("alice");

/** An uncompressed ZIP file, without checksums. */
function zip(files: Record<string, string>) {
  const record = (signature, size, numbers: Record<number, number>, ...texts) => {
    const header = Buffer.alloc(size).fill(signature, 0, 4);
    for (const [at, value] of Object.entries(numbers)) header.writeUInt16LE(value, Number(at));
    return Buffer.concat([header, Buffer.from(texts.join(""))]);
  };
  let [body, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  for (const [name, text] of Object.entries(files)) {
    const entry = { 20: text.length, 24: text.length, 28: name.length, 42: body.length };
    directory = Buffer.concat([directory, record("PK\x01\x02", 46, entry, name)]);
    const local = { 18: text.length, 22: text.length, 26: name.length };
    body = Buffer.concat([body, record("PK\x03\x04", 30, local, name, text)]);
  }
  const count = Object.keys(files).length;
  const end = record("PK\x05\x06", 22, { 8: count, 10: count, 12: directory.length, 16: body.length });
  return Buffer.concat([body, directory, end]);
}

const WORD = "openxmlformats-officedocument.wordprocessingml.document";
const office = (type, more = {}) =>
  zip({
    "[Content_Types].xml": `<Types><Override ContentType="application/vnd.${type}.main+xml"/></Types>`,
    ...more,
  });
const openText = (more = {}) => zip({ mimetype: "application/vnd.oasis.opendocument.text", ...more });

async function upload(name, content) {
  const form = await alice.open("do=attachments&page=index");
  return alice.press(form, "Upload Attachment", { attachment: new File([content], name) });
}

test.each([
  ["a.docx", office(WORD)],
  ["a.odt", openText({ "Basic/script-lc.xml": "" })],
  ["windows.csv", Buffer.from("Größe;2\r\n", "latin1")],
  ["unicode.CSV", Buffer.from("\ufeffa\tb\r\n", "utf16le")],
])("%s is taken, and served as a download", async (name, content) => {
  expect((await upload(name, content)).alert).toBe("");
  expect((await alice.go(`index/${name}`)).headers.get("content-disposition")).toBe("attachment");
});

test.each([
  ["macros.docm", office("ms-word.document.macroEnabled")],
  ["renamed.docx", office("ms-word.document.macroEnabled")],
  ["hidden.docx", office(WORD, { "word/vbaProject.bin": "x" })],
  ["macros.odt", openText({ "Basic/Standard/Module1.xml": "x" })],
  ["word.xlsx", office(WORD)],
  ["archive.docx", zip({ "a.txt": "x" })],
  ["cut.docx", office(WORD).subarray(0, -10)],
  ["page.csv", "<html><script>1</script>"],
  ["program.csv", "MZ\x01\x02\0\0"],
])("%s is refused", async (name, content) => {
  expect((await upload(name, content)).alert).toContain("without macros");
});

test("a site without the setting takes none", async () => {
  await wiki.set({ attachment_documents: undefined });
  expect((await upload("b.docx", office(WORD))).alert).toContain("is not allowed");
});
