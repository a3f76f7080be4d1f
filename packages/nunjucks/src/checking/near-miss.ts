import { distance } from 'fastest-levenshtein';

/**
 * The candidate that `name` is most likely a typo for. This is stricter than the suggestion in an error,
 * because a template that reads a missing name often does so on purpose.
 *
 * @param isOptional The template expects that the name may be missing, as in `{% if user %}`.
 */
export function nearMiss(name: string, candidates: readonly string[], isOptional: boolean): string | undefined {
  const typed = plain(name);
  // One typo cannot change both ends of a name, which rules most candidates out cheaply.
  const sharesEnd = (candidate: string, at: number): boolean => candidate.at(at)?.toLowerCase() === typed.at(at);
  const others = candidates.filter((each) => each !== name && (sharesEnd(each, 0) || sharesEnd(each, -1)));
  return (
    others.find((candidate) => plain(candidate) === typed) ??
    others.find((candidate) => isTypo(typed, plain(candidate), isOptional))
  );
}

/** Makes `first_name`, `firstname` and `firstName` alike. */
function plain(name: string): string {
  return name.toLowerCase().replace(/[_-]/g, '');
}

function isTypo(typed: string, meant: string, isOptional: boolean): boolean {
  const length = Math.max(typed.length, meant.length);
  if (length < 4 || Math.abs(typed.length - meant.length) > 1) return false;
  // Names that differ only in digits, such as line1 and line2, are not typos.
  if (typed.replace(/\d/g, '') === meant.replace(/\d/g, '')) return false;
  if (hasSwappedLetters(typed, meant)) return true;
  if (distance(typed, meant) !== 1) return false;
  if (!isOptional) return true;
  // Short words and plurals that differ by one letter are often both meant: text and next, or user and users.
  return typed.length === meant.length ? length >= 6 : `${typed}s` !== meant && `${meant}s` !== typed;
}

function hasSwappedLetters(typed: string, meant: string): boolean {
  const at = typed.split('').findIndex((letter, index) => letter !== meant[index]);
  return at !== -1 && typed.slice(0, at) + typed.charAt(at + 1) + typed.charAt(at) + typed.slice(at + 2) === meant;
}
