import { expect, it } from 'vitest';
import { follow } from '../../../cli/cluster/follow.js';
import { arrayRanges, parseQueue, Unreachable } from '../../../cli/cluster/slurm.js';
import { InputError } from '../../../dsl/index.js';

/** Each step is squeue's answer or an error, and the shards that are finished by then. The last step lasts. */
function scripted(steps, { count = 2, retries = 2, submit = () => {} } = {}) {
  const seen = { submitted: [], lines: [], asked: [], seconds: 0, looks: 0 };
  let finished = [];
  const queue = {
    async list() {
      const [answer, ...done] = steps[Math.min(seen.looks++, steps.length - 1)];
      if (answer instanceof Error) throw answer;
      finished = done;
      return parseQueue(answer.replaceAll(' ', '\n'));
    },
    async submit(indices) {
      seen.submitted.push(indices);
      submit();
      return String(10 + seen.submitted.length);
    },
  };
  const ending = follow({
    ...{ queue, count, retries },
    isDone: (index) => (seen.asked.push(index), finished.includes(index)),
    logOf: (index) => `Log ${index}.`,
    say: (line) => seen.lines.push(line),
    wait: async (seconds) => void (seen.seconds += seconds),
  });
  return ending.then(
    () => seen,
    (error) => ({ ...seen, error }),
  );
}

it('submits again only what ended unfinished, as soon as it has', async () => {
  const { submitted, lines, error } = await scripted([
    [''],
    ['11|1|RUNNING|0|None 11|2|PENDING|0|Resources'],
    ['11|1|RUNNING|0|None 11|2|TIMEOUT|0|TimeLimit'],
    ['11|1|COMPLETED|0|None 11|2|TIMEOUT|0|TimeLimit 12|2|PENDING|0|None', 1],
    ['12|N/A|CANCELLED|0|None', 1],
    ['', 1, 2],
  ]);
  expect(error).toBeUndefined();
  expect(submitted).toEqual([[1, 2], [2], [2]]);
  expect(lines.join('\n')).toMatch(
    /1 running, 1 waiting \(Resources\).*Task 2 ended as TIMEOUT.*Task 2 left the queue/s,
  );
});

it.each(['PENDING', 'RUNNING', 'SUSPENDED', 'COMPLETING', 'REQUEUED', 'SOME_NEW_STATE'])(
  'neither doubles a task that is %s nor touches its shard',
  async (state) => {
    const live = [`5|2|${state}|0|None`, 1, 3];
    const { submitted, asked } = await scripted([live, live, ['', 1, 2, 3]], { count: 3 });
    expect(submitted).toEqual([]);
    expect(asked).toEqual([1, 3, 2]);
  },
);

it.each([0, 2])('gives up after %i retries, with the log', async (retries) => {
  const failed = [11, 12, 13].map((job) => `${job}|2|OUT_OF_MEMORY|0|None`).join(' ');
  const { submitted, error } = await scripted([[failed, 1]], { retries });
  expect(submitted).toHaveLength(retries + 1);
  expect(error.message).toMatch(
    new RegExp(`Task 2 is not done after ${retries + 1} tr.*OUT_OF_MEMORY. Log 2.`),
  );
  expect(error).not.toBeInstanceOf(InputError);
});

it.each(['512', '2:0'])('does not retry bad input, shown as %s', async (status) => {
  const { submitted, error } = await scripted([[''], [`11|1|FAILED|${status}|NonZeroExitCode`]]);
  expect(submitted).toHaveLength(1);
  expect(error).toBeInstanceOf(InputError);
});

it('gives a slow file system time to show that a task is done, but not for ever', async () => {
  const completed = ['11|1|COMPLETED|0|None'];
  const late = await scripted([[''], ...Array(20).fill(completed), ['', 1]], { count: 1 });
  expect(late.submitted).toHaveLength(1);
  const never = await scripted([[''], completed], { count: 1, retries: 0 });
  expect(never.error.message).toContain('COMPLETED');
  expect(never.seconds).toBeGreaterThanOrEqual(90);
});

it('does not take a silent controller for an empty queue', async () => {
  const silent = [new Unreachable('No answer.')];
  const brief = await scripted([[''], silent, silent, ['', 1, 2]]);
  expect(brief.submitted).toHaveLength(1);
  expect(brief.lines.filter((line) => line.includes('No answer.'))).toHaveLength(1);
  const lasting = await scripted([[''], silent]);
  expect(lasting.error).toBeInstanceOf(Unreachable);
  expect(lasting.seconds / lasting.looks).toBeGreaterThan(10);
});

it('finds an array that was accepted although sbatch timed out', async () => {
  const submit = () => {
    throw new Unreachable('Timed out.');
  };
  const { submitted, error } = await scripted([[''], ['7|1|PENDING|0|None'], ['', 1]], { count: 1, submit });
  expect([submitted, error]).toEqual([[[1]], undefined]);
});

it('writes indices as ranges', () => {
  expect([[4], [1, 2], [1, 2, 3, 5, 7, 8, 9]].map(arrayRanges)).toEqual(['4', '1-2', '1-3,5,7-9']);
});
