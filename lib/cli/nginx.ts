/**
 * nginx cannot read the manifest, so it goes by names: a hash is a run of hex digits, and a patch's
 * name follows from the request. That holds for every release.
 *
 * The config goes inside the site's own location, and must not take requests from it. A nested
 * location or an `if` that is entered would: `try_files`, access rules and CORS headers would be
 * lost. So each test is an `if` that is never entered, and works by its captures. Only a request
 * for which an encoded file exists moves on, to a location that inherits the site's rules.
 */
import { hashGuess } from '../shared/names/hashes';

export interface NginxOptions {
  hashLength: number | undefined;
  /** Whether the site's CORS headers are known to reach a nested location. */
  isCrossOrigin: boolean;
}

/** Characters that mean themselves in a URL pattern and in a header. */
const PLAIN = '[\\w.~@%/-]*';
const MARK = 'core-library-encoded~';

/** nginx has nine captures. One hash in 200,000 has more gaps than that allows, and gets no patch. */
const PIECES = Array.from({ length: 9 }, (_, index) => `$${index + 1}`);

const capture = (subject: string, pattern: string): string =>
  `if (${subject} !~ "^(?:${pattern})?") {}`;

/**
 * Sets a variable to `value` if each subject matches its pattern, else to nothing. They are tested as
 * lines of one text. A header cannot hold a line break, and a URI, which can, must be the last subject.
 */
function setIf(name: string, value: string, patternsBySubject: Record<string, string>): string {
  const text = [value, ...Object.keys(patternsBySubject)].join('\\n');
  const lines = [`(?<core_library_${name}>.*)`, ...Object.values(patternsBySubject)].join('\\n');
  return `set $core_library_test '${text}';\n${capture('$core_library_test', `${lines}\\z`)}`;
}

const accepting = (encoding: string): string =>
  `(?i:(?:.*,)? *${encoding} *(?:(?:,|; *q=(?:1|0\\.0*[1-9])).*)?)`;

function sendIfPresent(
  encoding: string,
  ending: string,
  conditions: Record<string, string>,
): string {
  const all = {
    $core_library_may: '.+',
    ...conditions,
    $http_accept_encoding: accepting(encoding),
  };
  return `${setIf('ending', ending, all)}
if (-f $request_filename.$core_library_ending) {
    set $core_library_file $request_filename.$core_library_ending;
    set $core_library_encoding ${encoding};
    rewrite ^ \${core_library_folder}${MARK}$core_library_name last;
}`;
}

export function nginxConfig({ hashLength, isCrossOrigin }: NginxOptions): string {
  const hash = hashGuess(hashLength);
  const hashedPath = `(?=.*${hash})(?<core_library_folder>(?>.*/))(?<core_library_name>.*\\.(?:[cm]?js|css))`;
  const hashedUrl = `(?<core_library_start>${PLAIN})${hash}(?<core_library_end>${PLAIN})(?:\\?|$)`;
  const key = PIECES.map(() => '([A-Za-z0-9]*+)').join('[+/]?');
  const isHashed = { $core_library_caching: '.+' };
  const needsNoCors = { '$http_sec_fetch_site $http_origin': '(?:same-origin .*|\\S* )' };

  return `# Serves the hashed scripts and stylesheets of core-library-webpack-plugin, and their patches.
# It holds for every later release. Include it as the last line of the location that serves them.
# If that location has no add_header, repeat there those of the blocks around it.
# If its alias or try_files has $1, give that capture a name.

# If nginx refuses the next line, this file is included outside a location.
if ($uri = "") { add_header Vary ""; }

# An empty value leaves its header out.
uninitialized_variable_warn off;
add_header Cache-Control $core_library_caching;
add_header Vary $core_library_vary;
add_header Use-As-Dictionary $core_library_use;
add_header Content-Encoding $core_library_encoding;
set $core_library_encoding "";

# An "if" that is entered would undo the location's try_files. These only capture: each sets a
# variable to the first line of the test if the other lines match, and else to nothing.
${setIf('caching', 'public, max-age=31536000, immutable', { $uri: hashedPath })}
${setIf('vary', 'Accept-Encoding, Available-Dictionary', isHashed)}
${capture('$request_uri', hashedUrl)}
${setIf('use', 'match="$core_library_start*$core_library_end"', { ...isHashed, $core_library_start: '.+' })}

# Whether an encoded file may be sent.
${setIf('may', 'yes', isCrossOrigin ? isHashed : { ...isHashed, ...needsNoCors })}

# A patch's name has the letters and digits of the dictionary's hash. It is not for a page that may
# not read the response.
${capture('$http_available_dictionary', `:(?=[A-Za-z0-9+/]{43}=:$)${key}=:$`)}
set $core_library_key ${PIECES.join('')};
${sendIfPresent('dcz', '$core_library_key.dcz', {
  $core_library_key: '.+',
  '$http_sec_fetch_site $http_sec_fetch_mode': '(?!(?!same-origin )\\S+ no-cors\\n).*',
})}

${sendIfPresent('br', 'br', {})}

${sendIfPresent('gzip', 'gz', {})}

# The brotli and zstd modules cannot tell that such a file is encoded already, so its type is written
# as they do not list it. If they take every type (*), turn them off here.
location ~ "/${MARK}[^/]*$" {
    internal;
    alias $core_library_file;
    types {
        "text/javascript; encoded=1" js mjs cjs;
        "text/css; encoded=1" css;
    }
    charset_types "text/javascript; encoded=1";
    max_ranges 0;
    gzip off;
}
`;
}
