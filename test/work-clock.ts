// A clock that follows the work done, so that tests of a CPU budget give the same result on any machine.
import { onTestFinished, vi } from 'vitest';
import { wasm } from '../dsl/backends/wasm/index.js';

/** Each run of a compiled program takes `perRun` seconds. Until the test ends, that is the process's CPU time too. */
export function workClock(perRun = 1e-4, perBuild = 1e-3) {
  let seconds = 0;
  const { build } = wasm;
  const spies = [
    vi.spyOn(process, 'cpuUsage').mockImplementation(() => ({ user: 1e6 * seconds, system: 0 })),
    vi.spyOn(wasm, 'build').mockImplementation((graph) => {
      const program = build(graph);
      seconds += perBuild;
      function run(from) {
        seconds += perRun;
        program.run(from);
      }
      return { ...program, run };
    }),
  ];
  onTestFinished(() => spies.forEach((spy) => spy.mockRestore()));
  return () => seconds;
}
