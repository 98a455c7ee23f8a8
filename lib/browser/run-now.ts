/**
 * Fetches and runs a bundle synchronously, if the page allows that. This is the only way for a
 * deferred entry to stay ahead of the deferred scripts that follow it.
 */
export default function makeRunNow(queue: Queue): RunNow {
  return (url, nonce) => {
    if (url.indexOf(location.origin + '/')) return;
    try {
      const request = new XMLHttpRequest();
      request.open('GET', url, false);
      request.send();
      const hasPolicy =
        request.getResponseHeader('content-security-policy') ||
        document.querySelector('meta[http-equiv=content-security-policy]');
      if (request.status != 200 || (hasPolicy && !nonce)) return;
      const tag = document.createElement('script');
      const known = queue.length;
      if (nonce) tag.setAttribute('nonce', nonce);
      tag.text = request.responseText + '\n//# sourceURL=' + url;
      document.head.removeChild(document.head.appendChild(tag));
      queue.slice(known).forEach((copy) => (copy[0][1] = url));
    } catch {
      // A script tag may still load it.
    }
  };
}
