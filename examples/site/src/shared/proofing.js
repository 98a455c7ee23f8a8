import { formatDuration } from 'date-fns';

export default (celsius) => formatDuration({ hours: Math.round(4 * 2 ** ((24 - celsius) / 8)) });
