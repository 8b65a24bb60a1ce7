// What an input may hold at most. Each limit is far above any real data set, and far below what would exhaust memory.

/** Of a file as it lies on disk. */
export const MAX_FILE_BYTES = 256 * 2 ** 20;
/** A stored calibration holds all its draws. No input may be larger. */
export const MAX_CALIBRATION_BYTES = 2000 * 2 ** 20;

/** Of everything in a workbook, once unpacked. */
export const MAX_UNPACKED_BYTES = 256 * 2 ** 20;

/** Rows times columns, blanks included. */
export const MAX_CELLS = 20_000_000;

export const MAX_ROWS = 2_000_000;

export const MAX_COLUMNS = 100_000;

/** Of brackets in JSON, and of elements in XML. */
export const MAX_NESTING = 64;

/** Numbers, texts, lists and objects in a JSON download. */
export const MAX_JSON_VALUES = 5_000_000;
