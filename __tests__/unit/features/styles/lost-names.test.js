const { lostNames } = require('../../../../lib/features/styles/lost-names');

test.each([
  ['@keyframes fade { to { opacity: 0 } }', '@keyframes a{to{opacity:0}}', ['@keyframes fade']],
  [
    '@font-face { font-family: "My Brand"; src: url(a.woff) } p { color: red }',
    'p{color:red}',
    ['@font-face', '@font-face my brand'],
  ],
  ['@counter-style dots { system: cyclic }', '', ['@counter-style dots']],
  [':root { --brand: red } p { color: var(--brand) }', 'p{color:red}', ['--brand']],
  ['.menu { z-index: 1000 }', '.menu{z-index:1}', ['z-index: 1000']],
  ['.x, #y { color: red }', '.x{color:red}', ['#y']],
  ['p { grid-template-areas: "head main" }', 'p{grid-template-areas:"a b"}', ['head', 'main']],
  ['p { counter-reset: step }', 'p{counter-reset:a}', ['step']],
  // What any minimizer does.
  ['.a { z-index: 5 } .a { z-index: 6 }', '.a{z-index:6}', []],
  ['.a { color: #ff0000 } .empty { /* none */ } @media print { .b {} }', '.a{color:red}', []],
  ['.a { z-index: 01 !important } .b { z-index: 1 }', '.a,.b{z-index:1}', []],
  ['@font-face { font-family: "My Brand" }', '@font-face{font-family:My Brand}', []],
  [
    '@-webkit-keyframes a { to { top: 0 } } @keyframes a { 100% { top: 0 } }',
    '@keyframes a{to{top:0}}',
    [],
  ],
  [
    'a[href$=".pdf"] { background: url(data:a;b{.c{}) }',
    'a[href$=".pdf"]{background:url("data:a")}',
    [],
  ],
  ['p { grid-row-start: top; grid-row-end: auto }', 'p{grid-row:top}', []],
])('from %s to %s, these names are lost: %j', (before, after, lost) => {
  expect(lostNames(before, after)).toEqual(lost);
});
