import { createElement as h, useState } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { showPage } from '../shared/layout.js';
import { renderMarkdown } from '../shared/markdown.js';

function Notes() {
  const [text, setText] = useState('## Monday\n\n- Feed the *starter*\n- Order rye flour');
  const addTime = async () => {
    // Loaded on the first click, with the plugin as without it.
    const { default: proofingTime } = await import('../shared/proofing.js');
    setText(`${text}\n- Proof for ${proofingTime(21)}`);
  };
  return h(
    'div',
    null,
    h('textarea', { rows: 6, value: text, onChange: (event) => setText(event.target.value) }),
    h('button', { onClick: addTime }, 'Add the proofing time'),
    h('div', { dangerouslySetInnerHTML: { __html: renderMarkdown(text) } }),
  );
}

showPage('notes', (main) => flushSync(() => createRoot(main).render(h(Notes))));
