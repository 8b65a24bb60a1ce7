// A child's test score against the mother's IQ (Gelman & Hill 2006, chapter 3).
import { Flat, HalfCauchy, model, Normal } from 'varve';

export default model((m, data: { N: number; kid_score: number[]; mom_iq: number[] }) => {
  const [child, term] = [m.axis('child', data.N), m.axis('term', 2)];
  const iq = m.data('mom_iq', [child], data.mom_iq);
  const beta = m.sample('beta', Flat(), [term]);
  const sigma = m.sample('sigma', HalfCauchy(2.5));
  m.observe('kid_score', Normal(beta.at(term, 0).add(beta.at(term, 1).mul(iq)), sigma), data.kid_score);
});
