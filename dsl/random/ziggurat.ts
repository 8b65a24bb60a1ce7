// Normal draws by the ziggurat method (Marsaglia & Tsang 2000). As Doornik (2005) advises, the layer and
// the position within it come from separate bits.

const LAYERS = 128;
/** Where the tail starts, and the area of each layer, for 128 layers under exp(−x²/2). */
const TAIL = 3.442619855896652;
const AREA = 9.91256303533646e-3;

/** Each layer's half-width, from the base (whose width stands for the tail too) to 0 at the peak. */
const WIDTH = new Float64Array(LAYERS + 1);
/** The curve's height at each half-width. */
const HEIGHT = new Float64Array(LAYERS + 1);

WIDTH[1] = TAIL;
HEIGHT[1] = Math.exp(-0.5 * TAIL * TAIL);
WIDTH[0] = AREA / HEIGHT[1];
for (let layer = 2; layer < LAYERS; layer++) {
  HEIGHT[layer] = HEIGHT[layer - 1] + AREA / WIDTH[layer - 1];
  WIDTH[layer] = Math.sqrt(-2 * Math.log(HEIGHT[layer]));
}
HEIGHT[LAYERS] = 1;

/** A standard normal generator, from sources of signed 32-bit integers and of numbers in (0, 1). */
export function ziggurat(int32: () => number, uniform: () => number): () => number {
  const beyondTail = (): number => {
    for (;;) {
      const excess = -Math.log(uniform()) / TAIL;
      if (excess * excess < -2 * Math.log(uniform())) return TAIL + excess;
    }
  };
  return () => {
    for (;;) {
      const low = int32();
      const layer = low & (LAYERS - 1);
      const x = (int32() + ((low >>> 11) + 0.5) * 2 ** -21) * 2 ** -31 * WIDTH[layer];
      if (Math.abs(x) < WIDTH[layer + 1]) return x;
      if (layer === 0) return x < 0 ? -beyondTail() : beyondTail();
      const height = HEIGHT[layer] + uniform() * (HEIGHT[layer + 1] - HEIGHT[layer]);
      if (height < Math.exp(-0.5 * x * x)) return x;
    }
  };
}
