/** The same for names that differ only in case or spacing. */
export const nameKey = (name: string): string => name.toLowerCase().replace(/\s+/g, '');
