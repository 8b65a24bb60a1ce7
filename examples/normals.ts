// Independent standard normals: the target on which the best scales of random walks are known.
import { model, Normal } from 'varve';

export default model((m, data: { dimension: number }) => {
  m.sample('x', Normal(0, 1), [m.axis('coordinate', data.dimension)]);
});
