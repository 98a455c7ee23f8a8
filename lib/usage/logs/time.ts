const COMMON =
  /^\[?(\d\d?[/-][a-z]{3}[/-]\d{4})[: T](\d\d):(\d\d):(\d\d)(?:[.,]\d+)? ?([+-]\d\d:?\d\d|Z|UTC|GMT)?\]?$/i;
const CLOCK = String.raw`(?:T|:| - |,? +)(\d\d?:\d\d(?::\d\d)?)(?:[.,]\d+)? ?([AP]M)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?`;
const YEAR_FIRST = new RegExp(String.raw`^\[?(\d{4})[-/.](\d\d?)[-/.](\d\d?)${CLOCK}`, 'i');
const YEAR_LAST = new RegExp(String.raw`^\[?(\d\d?)([-/.])(\d\d?)\2(\d{4})${CLOCK}`, 'i');
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)T?(\d\d)(\d\d)(\d\d)Z?$/;
/** From 1990 to 2100. Anything else is a duration, a counter or a default. */
const [EARLIEST, LATEST] = [631_152_000, 4_102_444_800];

let last = { day: '', zone: '', seconds: NaN };

/**
 * Seconds since 1970, or NaN unless it has a day and a time of day. A number may be in seconds or
 * in any smaller unit down to nanoseconds.
 */
export function secondsOf(time: string | number): number {
  const seconds = typeof time === 'number' ? fromNumber(time) : fromText(time);
  return seconds >= EARLIEST && seconds < LATEST ? seconds : NaN;
}

function fromNumber(time: number): number {
  let number = time;
  while (number > 1e11 && number < Infinity) number /= 1000;
  return number;
}

function fromText(time: string): number {
  const [, day, hours, minutes, seconds, zone = 'Z'] = COMMON.exec(time) ?? [];
  if (day) {
    if (day !== last.day || zone !== last.zone)
      last = { day, zone, seconds: parse(`${day.replace(/[/-]/g, ' ')} 00:00 ${zone}`) };
    return last.seconds + Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  }
  if (time[10] === 'T' && time.endsWith('Z') && time[4] === '-') {
    const usual = parse(time);
    if (!Number.isNaN(usual)) return usual;
  }
  if (COMPACT.test(time)) return parse(time.replace(COMPACT, '$1-$2-$3T$4:$5:$6Z'));
  if (!Number.isNaN(Number(time))) return fromNumber(Number(time));

  const yearFirst = YEAR_FIRST.exec(time);
  if (yearFirst) return fromParts(yearFirst.slice(1));
  const [, first, mark, second, year, ...clock] = YEAR_LAST.exec(time) ?? [];
  // Taking a day for a month only changes the order of the days, and visits do not depend on that.
  const isDayFirst = mark === '.' || Number(first) > 12;
  if (year) return fromParts([year, ...(isDayFirst ? [second, first] : [first, second]), ...clock]);
  // `Date.parse` makes a date of nearly any text with a number in it.
  const hasAll = /\d:\d\d/.test(time) && /\b\d{4}\b/.test(time) && /[a-z]{3}/i.test(time);
  return hasAll ? parse(time.replace(/^\[|\]$/g, '')) : NaN;
}

/** With no zone it is UTC, so that the machine's own zone changes nothing. */
function fromParts([year, month, day, clock, half = '', zone = 'Z']: (
  string | undefined
)[]): number {
  return parse(
    `${year}/${month}/${day} ${clock} ${half} ${zone.length === 3 && /\d/.test(zone) ? `${zone}00` : zone}`,
  );
}

const parse = (text: string): number => Date.parse(text) / 1000;
