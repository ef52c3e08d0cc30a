const maxLength = 300

const closers: Record<string, string> = { '[': ']', '(': ')', '{': '}' }

/** Whether a name is worth asking Tailwind about. */
export function isWellFormed(name: string): boolean {
  if (name.length > maxLength || !/^[^\s\p{Cc}\p{Cs}]+$/u.test(name)) return false

  // An escape in a function's name could spell `url(` where `isClosed` does not see it.
  return /^[\w:.-]+$/.test(name) || (!/\\\w*\(/.test(name) && isBalanced(name))
}

/**
 * Whether CSS closes all that it opens. Tailwind copies an arbitrary value as it stands, so the quote in
 * `content-['a]` or the comment in `w-[a/*]` would swallow the rules after it.
 */
export function isBalanced(css: string): boolean {
  // A browser reads an unquoted url() by other rules, in which a quote or a bracket protects nothing.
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
