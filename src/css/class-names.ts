const maxLength = 300

const closers: Record<string, string> = { '[': ']', '(': ')' }

/**
 * Whether a name is short enough, and cannot reach outside its own rule. Tailwind copies an arbitrary value as it
 * stands, so the open quote of `content-['a]` or the comment in `w-[a/*]` would swallow the rules after it.
 */
export function isWellFormed(name: string): boolean {
  if (name.length > maxLength || !/^[^\s\p{Cc}\p{Cs}]+$/u.test(name)) return false
  if (/^[\w:.-]+$/.test(name)) return true

  // A browser reads an unquoted url() by other rules, in which a quote or a bracket protects nothing.
  if (/url\((?!["'])(?![^"'()[\]\\]*\))/i.test(name)) return false

  const open: string[] = []
  let quote = ''
  for (let at = 0; at < name.length; at++) {
    const character = name.charAt(at)

    if (character === '\\') {
      if (!quote && !/[_:./]/.test(name.charAt(at + 1))) return false
      at++
    } else if (quote) {
      if (character === quote) quote = ''
    } else if (character === '"' || character === "'") quote = character
    else if (character === '[' || character === '(') open.push(closers[character] as string)
    else if (character === ']' || character === ')') {
      if (open.pop() !== character) return false
    } else if (character === '{' || character === '}' || name.startsWith('/*', at)) return false
    else if (character === ';' && open.at(-1) !== ')') return false
  }
  return !quote && open.length === 0
}
