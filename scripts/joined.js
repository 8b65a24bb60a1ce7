// The libraries that the build copies into dist/. They are devDependencies, since an installed package does not load
// them. The exception is zod, whose types the declarations need.
export const JOINED = [
  '@observablehq/plot',
  'fft.js',
  'papaparse',
  'saxen',
  'seedrandom',
  'topojson-client',
  'zod',
];
