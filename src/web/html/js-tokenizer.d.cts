import type { Token } from 'js-tokens' with { 'resolution-mode': 'import' }

export type { Token }
export function tokenize(code: string): Iterable<Token>
