/** What logs call the fields of a request. JSON keys, W3C columns and CSV headers share these names. */

/** Likeliest first, in lower case and with nothing but letters and digits. */
const NAMES = {
  method: 'method clientrequestmethod verb',
  /** nginx's `$uri` is what a rewrite made of the request, so the request line comes before it. */
  target: 'requesturi requestpath clientrequesturi clientrequestpath csuristem',
  requestLine: 'request requestline',
  url: 'originalurl urloriginal uri url urlpath path urlfull target uripath',
  status: `status downstreamstatus edgeresponsestatus scstatus statuscode responsestatuscode
    responsestatus responsecode resstatuscode resstatus respstatus respstatuscode elbstatuscode
    finalstatus returncode resultcode response code`,
  host: 'httphost requesthost clientrequesthost xhostheader host authority urldomain vhost',
  referrer: 'referer clientrequestreferer referrer',
  agent: 'useragent clientrequestuseragent useragentoriginal agent ua',
  address: `remoteaddr clienthost clientip cip remoteip ip remoteaddress clientaddress clientaddr
    ipaddress sourceip sourceaddress srcip networkclientip downstreamremoteaddress remotehost
    client remote address addr cdns`,
  /** A CDN sets its own header at the edge, and the last proxy may have set X-Real-IP to the CDN. */
  forwarded: `cfconnectingip trueclientip fastlyclientip flyclientip xazureclientip
    cloudfrontvieweraddress xoriginalforwardedfor xforwardedfor proxyaddxforwardedfor forwardedfor
    xff forwarded forwardedip xenvoyexternaladdress xrealip realip xclientip originalip`,
  time: `timeiso8601 timelocal startutc edgestarttimestamp msec ts timestamp time datetime starttime
    date datelocal eventtime timegenerated timestampms timeunixnano requestedat receivedat
    createdat logtime asctime startlocal t`,
};

export interface Meaning {
  field: keyof typeof NAMES;
  /** Of two names for one field, the lower rank counts. */
  rank: number;
}

const MEANINGS = new Map(
  Object.entries(NAMES).flatMap(([field, names]) =>
    names.split(/\s+/).map((name, rank) => [name, { field, rank } as Meaning] as const),
  ),
);

/** Objects that hold a request's fields and do not change what those mean, as `upstream` would. */
const WRAPPER =
  /^(_source|req|request|request_?headers|http|http_?request|headers?|(json)?payload|fields|attributes|properties|data|meta|message|log|access|nginx|context|extra|event|connection|socket)$/i;
const PREFIX = /^(http|request|req|header|cs)/;

/** `name` has dots between the keys of nested objects. */
export function meaningOf(name: string): Meaning | undefined {
  const keys = name.split('.');
  const first = keys.findIndex((key) => !WRAPPER.test(key));
  const own = keys.slice(first).join('');
  let plain = own.toLowerCase().replace(/[^a-z\d]/g, '');
  while (!MEANINGS.has(plain) && PREFIX.test(plain)) plain = plain.replace(PREFIX, '');
  return MEANINGS.get(plain);
}
