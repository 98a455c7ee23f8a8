import { distance } from 'fastest-levenshtein';
import { printable } from '../shared/words';

/** A question that names the nearest of the known words, with a space before it. Empty if none is near. */
export function suggestion(word: string, known: Iterable<string>, prefix = ''): string {
  const given = word.toLowerCase();
  let [best, least] = ['', Math.max(given.length > 3 ? 2 : 1, given.length / 5) + 0.5];
  for (const each of known) {
    const other = each.toLowerCase();
    // Two letters that have changed places are one typo, and so is a word that was cut short.
    const isTypo = given.length > 2 && (other.startsWith(given) || isSwapped(given, other));
    const apart = Math.min(isTypo ? 1 : Infinity, distance(given, other));
    if (apart < least) [best, least] = [each, apart];
  }
  return best && ` Did you mean "${prefix}${printable(best)}"?`;
}

const isSwapped = (a: string, b: string): boolean =>
  a.length === b.length && distance(a, b) === 2 && [...a].sort().join() === [...b].sort().join();
