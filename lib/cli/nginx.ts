/**
 * nginx cannot read the manifest, so it goes by names: a hash is a run of hex digits, and a patch's
 * name follows from the request. That holds for every release.
 *
 * A block with an `add_header` loses those of the blocks around it, a site's CORS headers among
 * them. So ours stand beside the site's own, and are empty, which leaves them out, for other files.
 */
import { escapeRegExp, hashGuess } from '../patches/names';

export interface NginxOptions {
  /** Letters, digits and `_-.~@/` only. */
  prefix: string;
  hashLength: number | undefined;
}

/** Characters that mean themselves in a URL pattern and in a header. */
const PLAIN = '[\\w.~@%/-]*';

/** nginx has nine captures. One hash in 200,000 has more gaps than that allows, and gets no patch. */
const PIECES = Array.from({ length: 9 }, (_, index) => `$${index + 1}`);

const accepts = (encoding: string): string =>
  `(^|,)\\s*${encoding}\\s*(,|$|;\\s*q=(1|0\\.0*[1-9]))`;

export function nginxConfig({ prefix, hashLength }: NginxOptions): string {
  const hash = hashGuess(hashLength);
  const key = PIECES.map(() => '([A-Za-z0-9]*+)').join('[+/]?');
  return `# Serves the hashed scripts and stylesheets of core-library-webpack-plugin, and their patches.
# It holds for every later release. Include it in the server or location block that has the root or
# alias of those files, ahead of other regex locations. If that block has no add_header, repeat
# there those of the blocks around it.

uninitialized_variable_warn off;
add_header Cache-Control $core_library_caching;
add_header Vary $core_library_vary;
add_header Use-As-Dictionary $core_library_use;
add_header Content-Encoding $core_library_encoding;

# A file that is encoded already. The brotli and zstd modules cannot tell, and would compress it
# again, so its type is written as they do not list it. If they take every type (*), turn them off here.
location ~ "^${escapeRegExp(prefix)}.*/core-library-encoded\\.\\w+$" {
    internal;
    alias $core_library_file;
    types {
        "text/javascript; encoded=1" js mjs cjs;
        "text/css; encoded=1" css;
    }
    charset_types "text/javascript; encoded=1";
    expires off;
    max_ranges 0;
    gzip off;
    gzip_static off;
}

location ~ "^${escapeRegExp(prefix)}.*${hash}.*\\.(?<core_library_type>[cm]?js|css)$" {
    expires off;
    gzip_static on;
    gzip_vary off;
    # An error page must not be cached as the file.
    if (!-f $request_filename) {
        break;
    }
    set $core_library_caching "public, max-age=31536000, immutable";
    set $core_library_vary "Accept-Encoding, Available-Dictionary";
    if ($request_uri ~ "^(?<core_library_start>${PLAIN})${hash}(?<core_library_end>${PLAIN})(\\?|$)") {
        set $core_library_use 'match="$core_library_start*$core_library_end"';
    }

    # A patch's name has the letters and digits of the dictionary's hash.
    set $core_library_file "";
    if ($http_available_dictionary ~ "^:(?=[A-Za-z0-9+/]{43}=:$)${key}=:$") {
        set $core_library_file $request_filename.${PIECES.join('')}.dcz;
    }
    if ($http_accept_encoding !~* "${accepts('dcz')}") {
        set $core_library_file "";
    }
    # Another origin's page may not read the response.
    set $core_library_fetch $http_sec_fetch_site:$http_sec_fetch_mode;
    if ($core_library_fetch ~ "^(?!same-origin:).+:no-cors$") {
        set $core_library_file "";
    }
    if (-f $core_library_file) {
        set $core_library_encoding dcz;
        rewrite ^ $uri/core-library-encoded.$core_library_type last;
    }

    if ($http_accept_encoding ~* "${accepts('br')}") {
        set $core_library_file $request_filename.br;
    }
    if (-f $core_library_file) {
        set $core_library_encoding br;
        rewrite ^ $uri/core-library-encoded.$core_library_type last;
    }
}
`;
}
