// The figures of ter Braak & Juggins (1993), Hydrobiologia 269/270. Maximum biases are given without their signs.

function table(name: string, columns: readonly string[], rows: Record<string, string>): [string, string][] {
  return Object.entries(rows).flatMap(([row, cells]) =>
    cells.split(' ').map((cell, k): [string, string] => [`Table ${name}, ${row}, ${columns[k]}`, cell]),
  );
}

const each = (methods: readonly string[], quantity: string): string[] =>
  methods.map((method) => `${method}, ${quantity}`);

const COMPONENTS = ['s=1', 's=2', 's=3', 's=4'];
const [TWO, GAIN, THREE] = [[], ['gain %'], ['PLS']].map((more) => ['WA', 'WA-PLS', ...more]);

export const PUBLISHED = Object.fromEntries([
  ['Table 1, taxa that occur', '131'],
  ...table('1', ['apparent', 'leave-one-out', 'test'], {
    's=1': '6.14 6.22 6.61',
    's=2': '3.37 4.24 4.40',
    's=3': '2.87 4.16 4.57',
    's=4': '2.22 4.65 4.94',
    's=5': '2.01 4.65 5.11',
    's=6': '1.82 4.50 5.62',
  }),
  ...table('2a', COMPONENTS, {
    'SD=1': '13.4 3.5 3.6 3.8',
    'SD=2': '11.7 5.4 1.3 0.9',
    'SD=4': '8.5 5.5 2.2 1.2',
    'SD=8': '4.8 3.1 2.2 1.4',
  }),
  ...table('2b', COMPONENTS, { Ib: '7.9 6.0 4.5 7.5', Ic: '10.5 9.6 9.6 10.0' }),
  ...table('3', ['median N2'], { 'p=0': '46', 'p=10': '38', 'p=25': '31', 'p=50': '21', 'p=75': '10' }),
  ...table('4a', [...each(GAIN, 'training'), 'WA-PLS, components', ...each(GAIN, 'test')], {
    'p=0': '1.89 0.53 72 4 1.91 0.65 66',
    'p=10': '2.48 1.42 42 3 2.32 1.43 38',
    'p=25': '2.81 1.97 30 3 2.56 2.14 16',
    'p=50': '2.98 2.61 12 3 3.44 3.26 5',
    'p=75': '4.88 4.69 5 2 5.24 5.41 -3',
  }),
  ...table('4b', each(TWO, 'average bias'), {
    'p=0': '0.35 0.09',
    'p=10': '0.17 -0.23',
    'p=25': '-0.16 -0.48',
    'p=50': '-0.05 -0.25',
    'p=75': '-1.86 -2.05',
  }),
  ...table('4c', each(TWO, 'size of maximum bias'), {
    'p=0': '2.81 0.45',
    'p=10': '3.22 0.83',
    'p=25': '3.81 2.06',
    'p=50': '2.90 2.06',
    'p=75': '5.01 9.10',
  }),
  ...table('5', GAIN, {
    'p=0': '1.80 0.92 49',
    'p=10': '2.32 1.43 38',
    'p=25': '2.61 1.97 24',
    'p=50': '3.46 3.01 13',
  }),
  ...table('6', ['median N2'], { 'R=0.5': '21', 'R=1': '14', 'R=2': '10' }),
  ...table(
    '7a',
    [...each(THREE, 'training'), ...each(['WA-PLS', 'PLS'], 'components'), ...each(THREE, 'test')],
    {
      'R=0.5': '7.19 5.66 6.99 2 1 7.82 6.12 7.03',
      'R=1': '6.22 4.16 5.01 3 2 6.61 4.57 6.15',
      'R=2': '3.68 2.92 6.25 3 2 2.82 2.70 8.09',
    },
  ),
  ...table('7b', each(THREE, 'average bias'), {
    'R=0.5': '-0.50 -1.44 0.41',
    'R=1': '1.06 0.08 0.83',
    'R=2': '0.52 0.51 1.13',
  }),
  ...table('7c', each(THREE, 'size of maximum bias'), {
    'R=0.5': '9.21 4.19 7.58',
    'R=1': '9.26 5.00 4.58',
    'R=2': '3.33 2.78 6.83',
  }),
]);
