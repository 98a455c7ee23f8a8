import { marked } from 'marked';

document.querySelector('main').innerHTML = marked('## Why crusts crack\n\nNot **baked** yet');
