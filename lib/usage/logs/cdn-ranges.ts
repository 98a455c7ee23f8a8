/**
 * The larger ranges from which CDNs and cloud load balancers ask a site's server. They have so many
 * addresses that a short log shows no other sign of them. A long one does, so the list need not be whole.
 */
const V4 = {
  Cloudflare: `103.21.244.0/22 103.22.200.0/22 103.31.4.0/22 104.16.0.0/13 104.24.0.0/14
    108.162.192.0/18 131.0.72.0/22 141.101.64.0/18 162.158.0.0/15 172.64.0.0/13 173.245.48.0/20
    188.114.96.0/20 190.93.240.0/20 197.234.240.0/22 198.41.128.0/17`,
  Fastly: `23.235.32.0/20 43.249.72.0/22 104.156.80.0/20 140.248.64.0/18 140.248.128.0/17
    146.75.0.0/17 151.101.0.0/16 157.52.64.0/18 167.82.0.0/17 172.111.64.0/18 185.31.16.0/22
    199.27.72.0/21 199.232.0.0/16`,
  CloudFront: `3.172.0.0/18 15.158.0.0/16 18.68.0.0/16 52.46.0.0/18 54.182.0.0/16 54.239.128.0/18
    64.252.64.0/18 64.252.128.0/18 70.132.0.0/18 130.176.0.0/16`,
  Akamai: '2.16.0.0/13 23.32.0.0/11 23.192.0.0/11 104.64.0.0/10 184.24.0.0/13',
  Google: '35.191.0.0/16 130.211.0.0/22',
  'Azure Front Door': '147.243.0.0/16',
};
/** Cloudflare's and Fastly's. */
const V6 =
  /^(2400:cb00|2405:8100|2405:b500|2606:4700|2803:f800|2a06:98c[0-7]|2c0f:f248|2a04:4e4[02]):/;

const numberOf = (address: string): number =>
  address.split('.').reduce((sum, part) => sum * 256 + Number(part), 0);

const RANGES = Object.values(V4)
  .flatMap((ranges) => ranges.split(/\s+/))
  .map((range) => {
    const [first = '', bits] = range.split('/');
    return { start: numberOf(first), end: numberOf(first) + 2 ** (32 - Number(bits)) };
  });

const FIRST_NUMBERS = new Set(RANGES.map(({ start }) => start >>> 24));

export function isCdn(address: string): boolean {
  if (address.includes(':')) return V6.test(address);
  if (!FIRST_NUMBERS.has(parseInt(address, 10))) return false;
  const number = numberOf(address);
  return RANGES.some(({ start, end }) => number >= start && number < end);
}
