export function checkKeys(value: unknown, known: readonly string[], optionPath: string): void {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new Error(`${optionPath} must be an object, but is ${JSON.stringify(value)}.`)
  }

  const unknown = Object.keys(value).find((key) => !known.includes(key))
  if (unknown !== undefined) throw new Error(`${optionPath} has no "${unknown}". Use one of: ${known.join(', ')}.`)
}

/** Rejects text that could break out of its CSS declaration, because a theme may come from a customer's settings. */
export function checkValue(value: unknown, optionPath: string): string {
  if (typeof value === 'string' && isOneValue(value)) return value.trim()

  throw new Error(
    `${optionPath} must be one CSS value, but is ${JSON.stringify(value)}. Close its quotes and parentheses, and leave out comments, url() and any of ; { } [ ] ! @ < > \\`,
  )
}

function isOneValue(value: string): boolean {
  if (value.trim() === '' || /[;{}[\]!@<>\\\p{Cc}]|\/\*|url\(/iu.test(value)) return false

  let depth = 0
  for (const character of value.replace(/"[^"]*"|'[^']*'/g, '')) {
    if (character === '(') depth++
    if (character === ')') depth--
    if (depth < 0 || character === '"' || character === "'") return false
  }
  return depth === 0
}
