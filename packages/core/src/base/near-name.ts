import { distance } from 'fastest-levenshtein';

/** A sentence that suggests the candidate which `name` most likely meant, with a leading space; empty if none is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const wanted = name.toLowerCase();
  let best: string | undefined;
  let bestScore = Math.min(3, Math.ceil(wanted.length / 3)) + 1;
  for (const candidate of candidates) {
    const score = candidate === name ? Infinity : remoteness(wanted, candidate.toLowerCase());
    if (score < bestScore) [best, bestScore] = [candidate, score];
  }
  return best === undefined ? '' : ` Did you mean "${best}"?`;
}

function remoteness(wanted: string, candidate: string): number {
  if (wanted.startsWith(`${candidate}.`)) return 0.5; // The suffix was typed too.
  if (candidate.endsWith(`/${wanted}`)) return 1.5; // The folder was left out.
  return distance(wanted, candidate);
}
