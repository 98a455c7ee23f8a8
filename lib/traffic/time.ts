const COMMON = /^(\d\d\/\w{3}\/\d{4}):(\d\d):(\d\d):(\d\d)(?:\.\d+)? ([+-]\d{4})$/;

let last = { day: '', zone: '', seconds: NaN };

/** Seconds since 1970, or NaN. A number may be in seconds or in any smaller unit down to nanoseconds. */
export function secondsOf(time: string | number): number {
  const [, day, hours, minutes, seconds, zone = ''] =
    (typeof time === 'string' && COMMON.exec(time)) || [];
  if (day) {
    if (day !== last.day || zone !== last.zone) {
      last = { day, zone, seconds: Date.parse(`${day.replaceAll('/', ' ')} 00:00 ${zone}`) / 1000 };
    }
    return last.seconds + Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  }
  let number = Number(time);
  if (Number.isNaN(number)) return Date.parse(String(time)) / 1000;
  while (number > 1e11 && number < Infinity) number /= 1000;
  return number;
}
