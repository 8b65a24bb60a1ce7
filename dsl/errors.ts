/** A mistake in what the user supplied. The message names the cause and the cure; the command exits with 2. */
export class InputError extends Error {
  override name = 'InputError';
}

/** A mistake in a model's declaration, or in the values given to it. */
export class ModelError extends InputError {
  override name = 'ModelError';
}
