import DOMPurify from 'dompurify';
import { marked } from 'marked';

export const renderMarkdown = (text) => DOMPurify.sanitize(marked.parse(text));
