import type { validate } from 'schema-utils';
import { BUNDLE_NAME_PART } from '../names/groups';

type JsonSchema = Parameters<typeof validate>[0];

export const MODES = ['learn', 'manual', 'bypass', 'off'] as const;

const name = { type: 'string', minLength: 1 } as const;
const regExp = { instanceof: 'RegExp' } as const;
const condition = { $ref: '#/definitions/Condition' } as const;
const amount = { type: 'integer', minimum: 0 } as const;
const limit = [amount, { type: 'object', additionalProperties: amount }];
const minify = { enum: ['auto', true, false] };

const wordOrFalse = [
  { enum: [false] },
  {
    description: 'Up to 40 lower-case letters, digits and dashes.',
    type: 'string',
    pattern: BUNDLE_NAME_PART.source,
  },
];

const markProperties = {
  group: {
    description:
      'The group to put the modules in ("libraries", "site", "styles", or a name of lower-case letters, digits and dashes), or false to keep them out of every bundle.',
    anyOf: wordOrFalse,
  },
  weight: {
    description: "Added to the group's weight. Lighter bundles come first among a page's files.",
    type: 'number',
    minimum: -1000,
    maximum: 1000,
  },
  theme: { description: 'The theme of the stylesheets, or false for none.', anyOf: wordOrFalse },
  locale: {
    description: 'The language of the scripts, such as "pt-BR", or false for none.',
    anyOf: [{ enum: [false] }, name],
  },
  media: {
    description: 'The media query of a named group\'s stylesheet, such as "print".',
    ...name,
  },
  minify: { description: 'false keeps the modules from the minifier.', type: 'boolean' },
};

export const markSchema = {
  type: 'object',
  additionalProperties: false,
  properties: markProperties,
} as JsonSchema;

export const optionsSchema = {
  definitions: {
    Condition: {
      anyOf: [
        { type: 'string', absolutePath: true },
        regExp,
        { instanceof: 'Function' },
        { type: 'array', items: condition },
        {
          type: 'object',
          additionalProperties: false,
          minProperties: 1,
          properties: {
            and: { description: 'All must match.', type: 'array', items: condition },
            or: { description: 'One must match.', type: 'array', items: condition },
            not: { description: 'Must not match.', oneOf: [condition] },
          },
        },
      ],
    },
  },
  type: 'object',
  additionalProperties: false,
  properties: {
    mode: {
      description:
        '"learn" bundles what the build uses and saves it, "manual" bundles what was saved, "bypass" emits frozen bundles, "off" does nothing.',
      enum: [...MODES],
    },
    profile: {
      description:
        '"adaptive" chooses the bundles that cost visitors least, "shared" bundles what at least minPages pages load, "all" every library that a page loads at start.',
      enum: ['adaptive', 'shared', 'all'],
    },
    minPages: {
      description: 'How many pages must load a module: a count, or a share below 1.',
      type: 'number',
      exclusiveMinimum: 0,
    },
    firstParty: {
      description: "The group of the site's own shared code, or false to leave it to webpack.",
      enum: ['site', 'libraries', false],
    },
    rules: {
      description: 'Put modules into a group or keep them out. The last match wins.',
      type: 'array',
      items: {
        type: 'object',
        additionalProperties: false,
        properties: {
          test: {
            description: 'Selects modules by their path, like "test" in a webpack rule.',
            oneOf: [condition],
          },
          package: {
            description: 'Selects modules by the name of their package, or by "@scope/*".',
            anyOf: [name, regExp, { type: 'array', items: { anyOf: [name, regExp] } }],
          },
          ...markProperties,
        },
      },
    },
    pages: {
      description: 'The entries of each page that loads several: { checkout: ["layout", "cart"] }.',
      type: 'object',
      additionalProperties: { type: 'array', minItems: 1, items: name },
    },
    everyPage: { description: 'Entries that every page loads.', type: 'array', items: name },
    excludeEntries: {
      description: 'Entries that stay self-contained, by name or by pattern.',
      type: 'array',
      items: { anyOf: [name, regExp] },
    },
    css: {
      description:
        '"safe" shares stylesheets where no page changes, "libraries" puts the learned third-party ones in one file, "merge" adds your shared ones, false leaves them.',
      enum: ['safe', 'libraries', 'merge', false],
    },
    themes: {
      description: 'One stylesheet a theme: { dark: { test: /dark/ } }.',
      type: 'object',
      additionalProperties: {
        type: 'object',
        additionalProperties: false,
        properties: {
          test: { description: 'Selects stylesheets by their path or query.', oneOf: [condition] },
          entries: {
            description: 'Selects the stylesheets that only these entries import.',
            type: 'array',
            items: name,
          },
        },
      },
    },
    locales: {
      description: 'One script a language, or false to treat translations as any other code.',
      anyOf: [
        { enum: [false] },
        {
          type: 'object',
          additionalProperties: false,
          properties: {
            test: { description: 'Selects further translations by path.', oneOf: [condition] },
            keep: {
              description: 'The languages that a computed require() keeps.',
              type: 'array',
              items: name,
            },
            select: {
              description: '"server" lets a computed require() find what tags() added.',
              enum: ['import', 'server'],
            },
          },
        },
      ],
    },
    minify: {
      description: 'Whether the bundles are minified. "auto" leaves it to webpack.',
      anyOf: [
        minify,
        { type: 'object', additionalProperties: false, properties: { js: minify, css: minify } },
      ],
    },
    onMissing: {
      description:
        'When a page lacks a bundle: "recover" finds it in the manifest, loads it and says so, "log" only names it in the console, "load" loads it with no manifest, "ignore" does nothing.',
      enum: ['recover', 'log', 'load', 'ignore'],
    },
    shareDespite: {
      description: 'The reasons for which the plugin is not to leave code where it was.',
      type: 'array',
      items: { enum: ['edited-stylesheets', 'edited-scripts', 'navigation', 'no-iife'] },
    },
    onStale: {
      description:
        'When the frozen bundles are out of date: "error" stops, "rebuild" makes them again, "ignore" emits them unchecked.',
      enum: ['error', 'rebuild', 'ignore'],
    },
    patches: {
      description: 'Emit a patch to each hashed script and stylesheet from its earlier releases.',
      anyOf: [
        { type: 'boolean' },
        {
          type: 'object',
          additionalProperties: false,
          properties: {
            keep: {
              description: 'From how many earlier releases of a file there is a patch.',
              type: 'integer',
              minimum: 1,
              maximum: 100,
            },
            from: {
              description:
                "A folder of deployed files to take earlier releases from, relative to webpack's context.",
              ...name,
            },
          },
        },
      ],
    },
    visits: {
      description: 'The visit that the adaptive profile plans for.',
      type: 'object',
      additionalProperties: false,
      properties: {
        pages: {
          description: 'The mean number of pages in a visit.',
          type: 'number',
          minimum: 1,
          maximum: 1000,
        },
        returning: {
          description: 'The share of visits by someone who has come before.',
          type: 'number',
          minimum: 0,
          maximum: 1,
        },
        requestCost: {
          description: 'The bytes that one request is worth.',
          type: 'number',
          minimum: 0,
          maximum: 1e9,
        },
      },
    },
    budget: {
      description:
        'Limits for "core-library check". Each is a number, or numbers by name, with "*" for the rest.',
      type: 'object',
      additionalProperties: false,
      properties: {
        pageBytes: { description: 'The gzipped bytes that a page loads at start.', anyOf: limit },
        pageRequests: { description: 'The files that a page loads at start.', anyOf: limit },
        bundleBytes: { description: 'The gzipped bytes of a bundle.', anyOf: limit },
      },
    },
    routes: {
      description:
        'The page or the entries of each URL, for "core-library learn": { "/item/:id": "item" }.',
      type: 'object',
      additionalProperties: { anyOf: [name, { type: 'array', minItems: 1, items: name }] },
    },
    collect: {
      description: 'Have pages of a development build report what they load to collect().',
      anyOf: [
        { type: 'boolean' },
        {
          type: 'object',
          additionalProperties: false,
          properties: {
            url: { description: 'Where pages send their reports.', ...name },
            production: { description: 'Report in every webpack mode.', type: 'boolean' },
          },
        },
      ],
    },
    storeDir: {
      description:
        "The folder for frozen bundles and earlier releases, relative to webpack's context.",
      ...name,
    },
    stateFile: {
      description: "The file that holds what was learned, relative to webpack's context.",
      ...name,
    },
    build: { description: "This build's name in a state file that builds share.", ...name },
    manifest: {
      description: 'The name of the manifest, relative to output.path, or false for none.',
      anyOf: [{ enum: [false] }, { ...name, absolutePath: false }],
    },
    report: {
      description:
        'Emit the report: true, or a file name relative to output.path. It is HTML unless the name ends in .json or .md.',
      anyOf: [{ type: 'boolean' }, name],
    },
  },
} as JsonSchema;
