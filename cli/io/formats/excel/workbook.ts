// An Excel workbook (.xlsx or .xlsm): finds its sheets, and reads the one that is chosen.
import { posix } from 'node:path';
import { InputError } from '../../../../dsl/index.js';
import { counted } from '../../../../models/wording.js';
import { quoted } from '../../text-table.js';
import { choose } from '../choose.js';
import type { Contents, FormatChoices, Source } from '../format.js';
import { checkSize } from '../size.js';
import { readStrings, readStyles } from './cells.js';
import { holdsAnything, readSheet } from './sheet.js';
import { type Archive, damaged, openArchive } from './zip.js';

interface Link {
  /** Such as `worksheet` or `styles`. */
  readonly type: string;
  readonly part: string;
}

interface Sheet {
  readonly name: string;
  readonly part: string;
  readonly hidden: boolean;
}

/** The parts that a part refers to, by their ids. The archive itself is the part ''. */
async function linksOf(file: string, archive: Archive, part: string): Promise<Map<string, Link>> {
  const folder = posix.dirname(part);
  const links = new Map<string, Link>();
  await archive.scan(posix.join(folder, '_rels', `${posix.basename(part)}.rels`), {
    open(name, attribute) {
      if (name !== 'Relationship') return;
      const link = {
        type: posix.basename(attribute('Type') ?? ''),
        part: posix
          .resolve('/', folder, attribute('Target') ?? '')
          .slice(1)
          .toLowerCase(),
      };
      checkSize(file, 1, links.set(attribute('Id') ?? '', link).size);
    },
  });
  return links;
}

const partOf = (links: Map<string, Link>, type: string): string | undefined =>
  [...links.values()].find((link) => link.type === type)?.part;

/** With no answer, hidden and empty sheets are no candidates. */
async function chooseSheet(file: string, archive: Archive, sheets: Sheet[], answer?: string): Promise<Sheet> {
  let candidates = sheets;
  if (answer === undefined && sheets.length > 1) {
    const filled = new Map<string, boolean>();
    for (const { part, hidden } of sheets) {
      if (!hidden && !filled.has(part)) filled.set(part, await holdsAnything(archive, part));
    }
    const shown = sheets.filter(({ part, hidden }) => !hidden && filled.get(part));
    if (shown.length === 1) candidates = shown;
  }
  const names = candidates.map(({ name }) => name);
  return candidates[choose({ file, flag: '--sheet', plural: 'sheets', names }, answer)];
}

export async function read({ file, bytes }: Source, choices: FormatChoices): Promise<Contents> {
  const archive = openArchive(file, bytes);
  const main = archive.has('_rels/.rels')
    ? partOf(await linksOf(file, archive, ''), 'officeDocument')
    : undefined;
  if (!main || !/workbook[^/]*\.xml$/i.test(main)) {
    throw new InputError(
      `${file}: this is a zip archive, an OpenDocument file or a binary workbook, and not .xlsx. ` +
        'Unpack it and give the table inside, or save the table as .xlsx or CSV.',
    );
  }
  const links = await linksOf(file, archive, main);
  const sheets: Sheet[] = [];
  let from1904 = false;
  await archive.scan(main, {
    open(name, attribute) {
      if (name === 'workbookPr') from1904 ||= /^(1|true)$/.test(attribute('date1904') ?? '');
      const link = name === 'sheet' ? links.get(attribute('id') ?? '') : undefined;
      if (link?.type !== 'worksheet') return;
      const hidden = /hidden/i.test(attribute('state') ?? '');
      checkSize(file, 1, sheets.push({ name: attribute('name') ?? '', part: link.part, hidden }));
    },
  });
  if (sheets.length === 0) throw damaged(file, 'it has no sheet');
  const sheet = await chooseSheet(file, archive, sheets, choices.sheet);
  const strings = await readStrings(file, archive, partOf(links, 'sharedStrings'));
  const styles = await readStyles(file, archive, partOf(links, 'styles'));
  const { rows, percentages } = await readSheet({ file, archive, strings, styles, from1904 }, sheet.part);
  if (rows.length === 0)
    throw new InputError(
      `${file}: the sheet ${quoted(sheet.name)} is empty. Choose another with --sheet, or give another file.`,
    );
  const notes =
    percentages > 0
      ? [`Percentages are read as Excel shows them, 12.5% as 12.5 (${counted(percentages, 'cell')}).`]
      : [];
  return { rows, tidy: false, sheet: sheet.name, sheets: sheets.map(({ name }) => name), leftOut: [], notes };
}
