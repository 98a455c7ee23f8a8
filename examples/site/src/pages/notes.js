import { createApp, h, ref } from 'vue';
import { showPage } from '../shared/layout.js';
import { renderMarkdown } from '../shared/markdown.js';

const text = ref('## Monday\n\n- Feed the *starter*\n- Order rye flour');

async function addTime() {
  // Loaded on the first click, with the plugin as without it.
  const { default: proofingTime } = await import('../shared/proofing.js');
  text.value += `\n- Proof for ${proofingTime(21)}`;
}

showPage('notes', (main) => {
  createApp(() => [
    h('textarea', { rows: 6, value: text.value, onInput: (e) => (text.value = e.target.value) }),
    h('button', { onClick: addTime }, 'Add the proofing time'),
    h('div', { innerHTML: renderMarkdown(text.value) }),
  ]).mount(main);
});
