// Small simulated files in each format, and a way to read them without the rest of the command.
import zlib from 'node:zlib';
import { recogniseFormat } from '../../../cli/io/formats/index.js';

export function read(content, choices = {}) {
  const bytes = Buffer.from(content);
  const text = () => new TextDecoder().decode(bytes).replace(/\r\n?/g, '\n');
  return recogniseFormat(bytes)?.read({ file: 'f', bytes, text }, choices);
}

export const lines = ({ rows }) => rows.map(({ cells }) => cells.join('|'));

/** A part is its text, or `{ text, size }` to claim another size. */
export function zip(parts, { stored = false, zip64 = false } = {}) {
  const fields = (...pairs) =>
    Buffer.concat(
      pairs.map(([width, value]) => {
        const bytes = Buffer.alloc(8);
        bytes.writeBigUInt64LE(BigInt(value));
        return bytes.subarray(0, width);
      }),
    );
  const [body, directory] = [[], []];
  let offset = 0;
  for (const [path, part] of Object.entries(parts)) {
    const [name, data] = [Buffer.from(path), Buffer.from(part.text ?? part)];
    const gzip = zlib.gzipSync(data, { level: 1 });
    const packed = stored ? data : gzip.subarray(10, -8);
    const size = part.size ?? data.length;
    const extra = zip64 ? fields([2, 1], [2, 16], [8, size], [8, packed.length]) : Buffer.alloc(0);
    // prettier-ignore
    const common = fields([2, 20], [2, 0], [2, stored ? 0 : 8], [4, 0], [4, gzip.readUInt32LE(gzip.length - 8)],
      [4, zip64 ? 0xffffffff : packed.length], [4, zip64 ? 0xffffffff : size], [2, name.length], [2, extra.length]);
    directory.push(
      fields([4, 0x02014b50], [2, 20]),
      common,
      fields([6, 0], [4, 0], [4, offset]),
      name,
      extra,
    );
    body.push(fields([4, 0x04034b50]), common, name, extra, packed);
    offset += 30 + name.length + extra.length + packed.length;
  }
  const [count, list] = [Object.keys(parts).length, Buffer.concat(directory)];
  const end = fields([4, 0x06054b50], [4, 0], [2, count], [2, count], [4, list.length], [4, offset], [2, 0]);
  return Buffer.concat([...body, list, end]);
}

export const worksheet = (rows) =>
  `<worksheet><dimension ref="A1:XFD1048576"/><sheetData>${rows}</sheetData></worksheet>`;

export const sheetOf = (table) => {
  const cell = (value) =>
    typeof value === 'number' ? `<c><v>${value}</v></c>` : `<c t="inlineStr"><is><t>${value}</t></is></c>`;
  return worksheet(table.map((row) => `<row>${row.map(cell).join('')}</row>`).join(''));
};

/** A sheet whose name starts with a point is hidden. */
export function workbookParts(sheets) {
  const names = Object.keys(sheets);
  const link = (id, type, target) => `<Relationship Id="${id}" Type="t/${type}" Target="${target}"/>`;
  const sheet = (name, i) =>
    `<sheet name="${name}" r:id="s${i}"${name[0] === '.' ? ' state="hidden"' : ''}/>`;
  return {
    '_rels/.rels': `<Relationships>${link('w', 'officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/workbook.xml': `<workbook><sheets>${names.map(sheet).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, i) => link(`s${i}`, 'worksheet', `/xl/${i}.xml`)).join('')}
      ${link('a', 'sharedStrings', 'strings.xml')}${link('b', 'styles', 'styles.xml')}</Relationships>`,
    'xl/strings.xml':
      '<sst><si><r><t xml:space="preserve">Pinus </t></r><r><t>&amp; Picea_x000D_</t></r><rPh><t>x</t></rPh></si></sst>',
    'xl/styles.xml': `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="d\\-mmm"/>
      <numFmt numFmtId="165" formatCode="[Red]0.0&quot; cm&quot;"/></numFmts>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="10"/><xf numFmtId="165"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(names.map((name, i) => [`xl/${i}.xml`, sheets[name]])),
  };
}

export const workbook = (sheets, options) => zip(workbookParts(sheets), options);

export const SHEET =
  worksheet(`<row r="2"><c r="B2" t="s"><v>0</v></c><c r="D2" t="str"><f>A1</f><v>00.3</v></c></row>
<row r="3"><c r="XFD3" s="1"/></row>
<row r="5"><c r="A5"><v>2.2999999999999998</v></c><c s="1"><v>45293</v></c><c s="2"><v>0.07</v></c><c s="3"><v>4</v></c></row>
<row><c t="e"><v>#DIV/0!</v></c><c><f>1+1</f></c><c t="b"><v>1</v></c></row>`);

export const CORNELL = `Simulated
(I2,2(I3,F5.1))
2
 1  1  3.0  2   15
 1  3  4.5
 3  2   2.
 0
cold    warm    Total
top     unused  bottom
`;

export function tilia(table) {
  const cell = (value, row) => {
    const tag = typeof value === 'number' ? 'value' : 'text';
    return value === '' ? '' : `<cell row="${row + 1}"><${tag}>${value}</${tag}></cell>`;
  };
  const columns = table[0].map(
    (_, j) => `<Col ID="${j + 1}">${table.map((row, i) => cell(row[j] ?? '', i)).join('')}</Col>\n`,
  );
  return `<?xml version="1.0"?>\n<TiliaFile><SpreadSheetBook><SpreadSheet page="0" name="Data">${columns.join('')}
</SpreadSheet></SpreadSheetBook><AgeModels><AgeModel><ChronNumber>2</ChronNumber><Default>True</Default></AgeModel></AgeModels></TiliaFile>`;
}

export const TILIA = tilia([
  ['', '', '', '', '', '', '', 5, 10, 15],
  [],
  ['#Chron1', 'Linear', '', 'Radiocarbon years BP', '', '', '', 100, 200, 300],
  ['#Chron2', 'Varves', '', 'Calendar years AD/BC', '', '', '', 1900, 1800, 1700],
  ['#Chron2.Old', 'Older bound', '', '', '', '', '', 1890, 1790],
  ['s', 'cold', 'stomate', 'NISP', '', '', 'TRSH', 9, 9],
  ['c', 'cold', 'pollen', 'NISP', '', '', 'TRSH', 3, 1],
  ['r', 'cold', 'pollen', 'NISP', 'redeposited', '', 'TRSH', 7],
  ['w', 'warm', 'pollen', 'NISP', '', '', 'UPHE', '', 2],
  ['l', 'Lycopodium', 'counted', 'number', '', '', 'LABO', 50, 60, 70],
  ['h', 'Charcoal', '', 'NISP', '', '', 'CHAR', 8, 8],
  ['SUM(A)', 'Trees', '', '', '', '', '', 3, 1],
]);

const datum = (variablename, value, ecologicalgroup = 'TRSH') => ({
  variablename,
  value,
  ecologicalgroup,
  units: 'NISP',
  element: 'pollen',
  context: null,
});
const ages = (age) => [
  { age, agetype: 'Calibrated radiocarbon years BP', chronologyid: 7, chronologyname: 'Bacon' },
];

export const neotomaEntry = (datasetid) => {
  const samples = [
    {
      depth: 10,
      ages: ages(200),
      datum: [datum('warm', 2), datum('cold', 1), datum('Eucalyptus', 40, 'LABO')],
    },
    { depth: 5, ages: ages(-20), datum: [datum('cold', 3)] },
  ];
  return { site: { collectionunit: { defaultchronology: 7, dataset: { datasetid, samples } } } };
};

export const NEOTOMA = JSON.stringify({ status: 'success', data: [neotomaEntry(11)] });

export const PANGAEA = `/* DATA DESCRIPTION:
Citation:\tSimulated
Parameter(s):\tEvent label (Event)
\tDEPTH, sediment/rock [m] (Depth sed) * GEOCODE
\tAGE [ka BP] (Age) * GEOCODE
\tcold [#] (c.) * PI: none
\twarm [#] (w.)
\tboth [#] (b.) * COMMENT: sum of cold and warm
\tcold [%] (c.)
\tTemperature, water [°C] (Temp)
Size:\t16 data points
*/
Event\tDepth sed [m]\tAge [ka BP]\tc. [#]\tw. [#]\tb. [#] (sum of...)\tc. [%]\tTemp [°C]
A\t0.05\t0.1\t3\t\t3\t100\t8.5
A\t0.10\t0.2\t1\t2\t3\t33.3\t
`;

export const NOAA = `# Simulated
#   World Data Service for Paleoclimatology, Boulder
#\tAbstract: It has

a line\twithout the mark.
## depth_cm\tdepth, , , cm, , , , ,N
## age\tage, , , years b2k, , , , ,N
## age_err\tage, , one standard deviation, years, , , , ,N
## cold\tcold, , , count, , , , ,N
## warm\twarm, , , count, , , , ,N
## temp\ttemperature, , , degrees C, , , , ,N
# Data:
# Missing Values: -999
depth_cm\tage\tage_err\tcold\twarm\ttemp
5\t150\t10\t3\t0\t-999.0
10\t250\t10\t1\t2\t8.5
`;
