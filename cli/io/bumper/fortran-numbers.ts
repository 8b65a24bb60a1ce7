// Numbers and names as Fortran's edit descriptors write them. Where Fortran would fill a field, or print stars,
// a field here grows and keeps one blank in front, so that whatever splits on blanks still finds every value.

export const field = (text: string, width: number): string => ` ${text}`.padStart(width);

/** Iw. */
export const whole = (value: number, width: number): string => field(String(value), width);

/** F10.3. */
export const fixed = (value: number): string => field(value.toFixed(3), 10);

/** Single precision ends here, and two digits of exponent with it. */
const SMALLEST = 1e-45;

const exponent = (power: number): string =>
  `E${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(2, '0')}`;

function split(value: number, digits: number): [mantissa: string, power: number] {
  const [mantissa, power] = (Math.abs(value) < SMALLEST ? 0 : value).toExponential(digits - 1).split('e');
  return [mantissa, Number(power)];
}

/** 1PE11.3, as in 1.234E-02. */
export function scientific(value: number): string {
  if (Number.isNaN(value)) return field('NaN', 11);
  const [mantissa, power] = split(value, 4);
  return field(mantissa + exponent(power), 11);
}

/** E11.4 of a value that is not negative, as in 0.1234E-01. */
export function fraction(value: number): string {
  const [mantissa, power] = split(value, 4);
  return ` 0.${mantissa[0]}${mantissa.slice(2)}${exponent(mantissa[0] === '0' ? 0 : power + 1)}`;
}

/** A single-precision number in gfortran's free format. */
export function free(value: number): string {
  if (!Number.isFinite(value)) return field('NaN', 17);
  const [mantissa, power] = split(value, 9);
  if (power < -1 || power > 8) return field(mantissa + exponent(power), 17);
  return `${field(value.toFixed(8 - power), 13)}    `;
}

/** Aw. R's `read.table` ends a name at a blank and a line at `#`, so those become `_`. */
export const word = (name: string, width: number): string => field(name.replace(/[\s#\p{Cc}]/gu, '_'), width);
