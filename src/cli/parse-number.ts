import { InvalidArgumentError } from 'commander';

/** For an option that takes a number. */
export function parseNumber(value: string): number {
  if (value.trim() === '' || !Number.isFinite(Number(value)))
    throw new InvalidArgumentError('It must be a number.');
  return Number(value);
}
