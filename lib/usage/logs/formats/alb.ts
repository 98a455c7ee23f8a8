/** AWS's Application Load Balancer, and the Classic one, which lacks the first field. */
import { QUOTED, splitRequestLine, type Format } from './types';

const LINE = new RegExp(
  String.raw`^(?:\w+ )?(\d{4}-\S+) \S+ (\S+):\d+ \S+ \S+ \S+ \S+ (\d{3}|-) \S+ \S+ \S+ ${QUOTED}(?: ${QUOTED}|$)`,
);

export const alb: Format = {
  name: 'AWS load balancer',

  read(line) {
    const match = LINE.exec(line);
    if (!match) return undefined;
    const [, time, address, status, request = '', agent] = match;
    const [method, url] = splitRequestLine(request);
    return { method, url, status: Number(status), agent, address, time };
  },
};
