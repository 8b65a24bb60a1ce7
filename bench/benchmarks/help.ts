import type { Measurement } from '../measurement.js';

export const measurements: Measurement[] = [
  {
    name: 'varve --help',
    target: { seconds: 0.2 },
    async load() {
      const { main } = await import('../../cli/program.js');
      return async () => {
        let shown = '';
        const stream = { write: (text: string) => (shown += text) };
        const code = await main(['--help'], { stdout: stream, stderr: stream });
        const correct = code === 0 && shown.includes('reconstruct');
        return { text: correct ? 'lists the commands' : `exit ${code}: ${shown.split('\n')[0]}`, correct };
      };
    },
  },
];
