const maxLength = 300

const closers: Record<string, string> = { '[': ']', '(': ')', '{': '}' }

/** Whether a candidate is short and well-formed enough to pass to Tailwind. */
export function isWellFormed(name: string): boolean {
  if (name.length > maxLength || !/^[^\s\p{Cc}\p{Cs}]+$/u.test(name)) return false

  // A CSS escape in a function name could hide `url(` from `isBalanced`.
  return /^[\w:.-]+$/.test(name) || (!/\\\w*\(/.test(name) && isBalanced(name))
}

/**
 * Whether CSS closes every quote and bracket, and opens no comment. Tailwind copies an arbitrary value unchanged, so
 * the quote in `content-['a]` or the comment in `w-[a/*]` would swallow the rules after it.
 */
export function isBalanced(css: string): boolean {
  // A browser parses an unquoted url() by different rules, in which quotes and brackets do not group anything.
  if (/url\((?!["'])(?![^"'()[\]{}\\]*\))/i.test(css)) return false

  const open: string[] = []
  let quote = ''

  for (let index = 0; index < css.length; index++) {
    const character = css.charAt(index)
    const closer = closers[character]

    if (character === '\\') index++
    else if (quote) {
      if (character === '\n') return false
      if (character === quote) quote = ''
    } else if (character === '"' || character === "'") quote = character
    else if (closer) open.push(closer)
    else if ('])}'.includes(character) && open.pop() !== character) return false
    else if (css.startsWith('/*', index)) return false
  }
  return !quote && open.length === 0
}
