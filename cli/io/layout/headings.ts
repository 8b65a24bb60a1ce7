// What a heading says that its column holds.
import type { AgeUnit } from '../reading.js';

/** `AgeBP_(cal.)` becomes `age bp cal`. Unicode's classes of letters would take longer to compile than most files to read. */
const wordsOf = (heading: string): string =>
  heading
    .slice(0, 200)
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/\b([abc])\.([dpce])\b/g, '$1$2')
    .replace(/[^a-z\d\u00e0-\u1fff]+/g, ' ')
    .trim();

const saying =
  (pattern: RegExp) =>
  (heading: string): boolean =>
    pattern.test(wordsOf(heading));

/** Leaves no doubt that the column names the samples. */
export const namesSamples = saying(/^((simulated )?samples?( ?(id|name|code|no|number|label))?|id)$/);

export const mayNameSamples = saying(
  /^((simulated )?(sample|site|lake|core|station|level|layer|plot)s?( ?(id|name|code|no|number|label))?|id|name|code|label|row ?names?)$/,
);

export const namesTaxa = saying(/^((taxon|taxa|species|variable|parameter) ?(name|code|id)?s?)$/);

export const isDepth = saying(
  /^((sample|mid|top|bottom|core|composite|mean|sediment) )?depths?(\b|[cm]?m\b)|^[cm]m$/,
);

/** The unit that a heading of depths states. */
export const depthUnit = (heading: string): 'mm' | 'cm' | 'm' | undefined =>
  /(?:\b|depth)([cm]?m)(?:bsf|cd)?\b/.exec(wordsOf(heading))?.[1] as 'mm' | 'cm' | 'm' | undefined;

const TIME =
  /^((cal|calibrated|calendar|sample|mean|median|best|model|14 ?c|c14|radiocarbon) ?)?(ages?|years?|yrs?|ka|kyrs?|bp|ad|ce)( ?(bp|ad|ce|ka))?\b/;

/** Also an age's error or bound, and radiocarbon years. */
export const isAboutAge = (heading: string): boolean => {
  const words = wordsOf(heading);
  // `Ad.min` and `KA 01` may be codes of taxa.
  return /^(ka|bp|ad|ce) /.test(words)
    ? ageIn(heading) !== undefined
    : TIME.test(words) || /^date (ad|ce)$|^(14 ?c|radiocarbon|uncal)\b/.test(words);
};

export const isDepthOrAge = (heading: string): boolean => isDepth(heading) || isAboutAge(heading);

const AGE_WORDS =
  /^((ages?|date|years?|yrs?|y|a|ka|kyrs?|ky|bp|b2k|ad|ce|cal|calibrated|calendar|sample|mean|median|best|model|in|before|present|1950) ?)+$/;

/**
 * For a column of calendar ages, the unit that its heading states. `unstated` is a bare `age`, and `year` a bare
 * `year`, which may count either way.
 */
export function ageIn(heading: string): AgeUnit | 'b2k' | 'unstated' | 'year' | undefined {
  const words = wordsOf(heading);
  if (words.length > 40 || !AGE_WORDS.test(words) || !(TIME.test(words) || /^date (ad|ce)$/.test(words)))
    return;
  const thousands = /ka|ky/.test(words);
  if (words.includes('b2k')) return thousands ? undefined : 'b2k';
  if (thousands) return 'ka';
  if (/(ad|ce)\b/.test(words)) return 'ad';
  if (/bp|before|(age|cal).* (y|a\b)|ageyr|ageyear/.test(words)) return 'years';
  return /age/.test(words) ? 'unstated' : 'year';
}

const STRAYS: readonly (readonly [reason: string, holds: (heading: string) => boolean])[] = [
  ['a depth', isDepth],
  [
    'a depth',
    saying(
      /^(top|bottom|base|mid|middle|mid ?point|upper|lower|from|to|interval)( depth)?( [cm]?m)?$|\b(depth|tiefe|profondeur|profundidad)\b/,
    ),
  ],
  ['an age', isAboutAge],
  ['a sum', saying(/\b((sub|grand)?totals?|sums?|(pollen)?summe)\b|^(pollensum|counts?|n|n counted|σ.*)$/)],
  ['a note', saying(/^(notes?|comments?|remarks?|analyst|zone|date|(sample|sampling) date|date sampled)$/)],
  ['a label', (heading) => mayNameSamples(heading) || /^(sample|site)s?\b/.test(wordsOf(heading))],
  [
    'a label',
    saying(/^((slide|lab|serial|tube|vial|bag|section|drive) ?(id|code|no|nr|number)?|no|nr|number)$/),
  ],
  ['a place', saying(/^(lat|lon|long|latitude|longitude|elev|elevation|altitude)( (m|n|e|deg|dd|m ?asl))?$/)],
  [
    'a spike or charcoal',
    saying(/\b(spikes?|tablets?|added|markers?|microspheres?|(micro|macro)?charcoal)\b/),
  ],
  [
    'a measurement',
    saying(
      /\b(concentration|influx|accumulation)\b|^(ph|loi|thickness|volume|weight|mass|temperature|salinity|conductivity)\b(?! \d)/,
    ),
  ],
  [
    'a measurement',
    saying(
      /\b(loi( ?\d{3,4})?|loss on ignition|susceptibility|density|richness|diversity|(dry|wet) (weight|mass)|water content|organic (matter|carbon)|sed(imentation)? rate)\b|^((d|δ|delta)? ?(13 ?c|15 ?n|18 ?o)|toc|c n( ratio)?|mag ?sus)$/,
    ),
  ],
];

/** Often a subtotal, but it may as well hold all that was not counted more finely. */
export const namesGroup = saying(
  /^(n?ap|ap nap|tlp|(non ?)?arboreal( pollen)?|((dwarf |upland )?(trees|shrubs|herbs|heaths) ?(and )?)+|aquatics|conifers|(tycho)?plankt(on)?ic|benthic)$/,
);

/** Why a column among the taxa is none, if its heading shows that. */
export const strayReason = (heading: string): string | undefined =>
  STRAYS.find(([, holds]) => holds(heading))?.[0];

/** Of a row that sums up the others. */
export const isSummary = (name: string): boolean =>
  /^((grand |sub)?totals?( counts?)?|sums?|mean|average|median|(min|max)imum|st(d|andard)?\.? ?dev(iation)?\.?):?$/i.test(
    name,
  );
