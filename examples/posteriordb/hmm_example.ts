// A hidden Markov model with two states, which the forward algorithm sums out.
import { Dirichlet, expr, logSumExp, model, Normal, Ordered, positions, scan, select, stack } from 'varve';

export default model((m, data: { N: number; K: number; y: number[] }) => {
  const [time, state, from] = [m.axis('time', data.N), m.axis('state', data.K), m.axis('from', data.K)];
  const y = m.data('y', [time], data.y);
  const theta1 = m.sample('theta1', Dirichlet(1, { over: state }));
  const theta2 = m.sample('theta2', Dirichlet(1, { over: state }));
  const mu = m.sample(
    'mu',
    Ordered(Normal(m.data('centre', [state], [3, 10]), 1), { over: state, lower: 0 }),
  );

  const transition = select(positions(time).eq(0), 1 / 2, stack(from, [theta1, theta2])).log();
  const emission = Normal(mu, 1).logDensity(y);
  const forward = scan(time, expr(Math.log(1 / 2)).broadcast([state]), (last) =>
    logSumExp(last.rename(state, from).add(transition), from).add(emission),
  );
  m.factor('likelihood', logSumExp(forward.at(time, data.N - 1), state));
});
