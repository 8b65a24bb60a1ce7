// A design is a published recipe for artificial data, which needs no training set.
import type { z } from 'zod';
import type { Backend, Random } from '../../dsl/index.js';
import type { Options } from '../calibration.js';
import type { HasOptions } from '../options.js';
import type { Community, Gradient } from './community.js';

export interface Design<Shape extends z.ZodRawShape = z.ZodRawShape> extends HasOptions<Shape> {
  readonly description: string;
  readonly gradient: Gradient;
  /** The paper's numbers of training and test sites. */
  readonly sites: number;
  readonly test: number;
  community(options: Options<Shape>, random: Random, backend: Backend): Community;
}

export const design = <Shape extends z.ZodRawShape>(definition: Design<Shape>): Design<Shape> => definition;
