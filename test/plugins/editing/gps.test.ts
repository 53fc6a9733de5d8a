import { crc32, deflateSync } from "node:zlib";
import sharp from "sharp";
import { expect, test } from "vitest";
import { removeGpsData } from "../../../src/plugins/editing/forms/attachment/gps/index.ts";
import { EDITING_PLUGINS, PNG } from "../../support/editing.ts";
import { useWiki } from "../../support/wiki.ts";

const XMP = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:exif="http://ns.adobe.com/exif/1.0/" xmlns:dc="http://purl.org/dc/elements/1.1/"
 exif:GPSLatitude="doorstep north" dc:format="kept"><exif:GPSLongitude>doorstep east</exif:GPSLongitude>
</rdf:Description></rdf:RDF></x:xmpmeta>`;
const photo = (format) =>
  sharp({ create: { width: 16, height: 8, channels: 3, background: "teal" } })
    .withMetadata({ orientation: 6 })
    .withIccProfile("p3")
    .withExif({
      IFD0: { Copyright: "the author" },
      IFD3: { GPSLatitude: "12/1 34/1 56/1", GPSMapDatum: "doorstep" },
    })
    .withXmp(XMP)
    .toFormat(format)
    .toBuffer();

const wiki = useWiki({ settings: { add_plugins: EDITING_PLUGINS } });
const admin = wiki.visitor("admin");

async function upload(name, content) {
  const attachment = new File([content], name);
  await admin.press(await admin.open("do=attachments&page=index"), "Upload Attachment", { attachment });
  return (await wiki.running.history.prepEdit(`index/${name}`)).content;
}

test.each(["jpeg", "png", "webp", "avif", "tiff"])(
  "a %s photo loses its GPS data and nothing else",
  async (format) => {
    const original = await photo(format);
    expect(original.includes("doorstep")).toBe(true);
    const stored = await upload(`photo.${format}`, original);
    const [before, after] = [await sharp(original).metadata(), await sharp(stored).metadata()];
    expect([stored, after.exif, after.xmp].join()).not.toContain("doorstep");
    expect(after).toMatchObject({ autoOrient: before.autoOrient, icc: before.icc });
    expect(stored.includes("the author")).toBe(original.includes("the author"));
    expect(await sharp(stored).raw().toBuffer()).toEqual(await sharp(original).raw().toBuffer());
  },
);

test("a setting keeps it", async () => {
  await wiki.set({ attachment_keep_gps: true });
  const original = await photo("jpeg");
  expect(await upload("kept.jpg", original)).toEqual(original);
});

test("an embedded picture and a motion photo's video lose theirs too", async () => {
  const video = Buffer.from("\0\0\0\x1e\xa9xyz\0\x12\x15\xc7+12.3456+012.3456/", "latin1");
  const cleaned = await removeGpsData(Buffer.concat([await photo("jpeg"), await photo("jpeg"), video]));
  expect(cleaned.toString("latin1")).not.toMatch(/doorstep|12\.3456/);
});

test("a large photo loses it like a small one", async () => {
  const [small, padding] = [await photo("jpeg"), Buffer.alloc(4 << 20)];
  const cleaned = await removeGpsData(Buffer.concat([small, padding]));
  expect(cleaned.equals(Buffer.concat([await removeGpsData(small), padding]))).toBe(true);
  expect(cleaned.subarray(0, small.length).equals(small)).toBe(false);
});

test("a PNG loses the compressed copies of its metadata", async () => {
  const data = Buffer.concat([Buffer.from("zTXtRaw profile type exif\0\0"), deflateSync("doorstep")]);
  const chunk = Buffer.concat([Buffer.alloc(4), data, Buffer.alloc(4)]);
  chunk.writeUInt32BE(data.length - 4);
  chunk.writeUInt32BE(crc32(data), data.length + 4);
  expect(await removeGpsData(Buffer.concat([PNG.subarray(0, 33), chunk, PNG.subarray(33)]))).toEqual(PNG);
});

test.each(["jpeg", "png"])("a %s file that is cut short anywhere is still taken", async (format) => {
  const original = await photo(format);
  for (let length = 0; length < original.length; length++) {
    expect((await removeGpsData(original.subarray(0, length))).length).toBeLessThanOrEqual(length);
  }
});

test("a file that is nothing but metadata is refused", async () => {
  await expect(removeGpsData(Buffer.alloc(4 << 20, "II*\0"))).rejects.toThrow(/too much metadata/);
});
