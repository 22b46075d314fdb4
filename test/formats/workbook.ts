import { crc32, deflateRawSync } from "node:zlib";

/** Writes workbooks from raw XML, so that a test can store a cell in any of the ways that programs do. */

export function zip(files: Record<string, string | Buffer>): Buffer {
  const [bodies, directory] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(files)) {
    const [name, plain] = [Buffer.from(path), Buffer.from(content)];
    const packed = deflateRawSync(plain);
    const common = Buffer.alloc(26);
    common.writeUInt16LE(20, 0);
    common.writeUInt16LE(8, 4);
    common.writeUInt32LE(crc32(plain), 10);
    common.writeUInt32LE(packed.length, 14);
    common.writeUInt32LE(plain.length, 18);
    common.writeUInt16LE(name.length, 22);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(offset, 10);
    bodies.push(Buffer.from("PK\x03\x04"), common, name, packed);
    directory.push(Buffer.from("PK\x01\x02\x14\0"), common, place, name);
    offset += 30 + name.length + packed.length;
  }
  const end = Buffer.from("PK\x05\x06".padEnd(22, "\0"));
  end.writeUInt16LE(Object.keys(files).length, 8);
  end.writeUInt16LE(Object.keys(files).length, 10);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...bodies, ...directory, end]);
}

/** A cell's style number is its format's place here. */
const FORMATS = [0, 14, 22, 21, 46, 164, 165, 166, 31];
export const STYLE = { date: 1, dateTime: 2, time: 3, duration: 4, ownDate: 5, padded: 6, days: 7, regional: 8 };
const STYLES = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-407]dd\\.mm\\.yyyy;@"/>
  <numFmt numFmtId="165" formatCode="00000"/><numFmt numFmtId="166" formatCode="[Red]0 &quot;days&quot;"/></numFmts>
  <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs>${FORMATS.map((id) => `<xf numFmtId="${id}"/>`).join("")}</cellXfs>
  <dxfs><dxf><numFmt numFmtId="164" formatCode="0.0"/></dxf></dxfs></styleSheet>`;

export const styled = (value, style) => `<c s="${style}"><v>${value}</v></c>`;

function cellXml(value): string {
  if (value === null) return "<c/>";
  if (typeof value === "boolean") return `<c t="b"><v>${Number(value)}</v></c>`;
  if (typeof value !== "string") return `<c><v>${value}</v></c>`;
  return value.startsWith("<c") ? value : `<c t="inlineStr"><is><t>${value}</t></is></c>`;
}

/** Rows of values, or of XML that starts with `<c`. A row may be XML too. */
export function sheet(rows, { before = "", after = "" } = {}): string {
  const body = rows.map((row) => (typeof row === "string" ? row : `<row>${row.map(cellXml).join("")}</row>`)).join("");
  return `<worksheet xmlns="${MAIN}"><dimension ref="A1"/>${before}<sheetData>${body}</sheetData>${after}</worksheet>`;
}

const MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const relation = (id, type, target) => `<Relationship Id="${id}" Type="${RELATIONS}/${type}" Target="${target}"/>`;

/** Sheets by name, each as rows or as XML. */
export function workbook(sheets, { strings = "", properties = "", hidden = [], namespace = MAIN } = {}): Buffer {
  const names = Object.keys(sheets);
  const listed = names.map(
    (name, at) => `<sheet name="${name}" r:id="s${at}"${hidden.includes(name) ? ' state="hidden"' : ""}/>`,
  );
  return zip({
    "_rels/.rels": `<Relationships>${relation("w", "officeDocument", "xl/workbook.xml")}</Relationships>`,
    "xl/workbook.xml": `<workbook xmlns="${namespace}" xmlns:r="${RELATIONS}"><workbookPr ${properties}/><sheets>${listed.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((_, at) => relation(`s${at}`, "worksheet", `/xl/s${at}.xml`)).join("")}
      ${relation("t", "sharedStrings", "strings.xml")}${relation("y", "styles", "styles.xml")}</Relationships>`,
    "xl/strings.xml": `<sst>${strings}</sst>`,
    "xl/styles.xml": STYLES,
    ...Object.fromEntries(
      names.map((name, at) => [`xl/s${at}.xml`, Array.isArray(sheets[name]) ? sheet(sheets[name]) : sheets[name]]),
    ),
  });
}
