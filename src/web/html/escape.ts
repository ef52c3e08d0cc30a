const needsEscaping = /[&<>"\r]/

/** Fits both a child and a quoted attribute. A parser would turn a bare carriage return into a line feed. */
export function escapeHtml(text: string): string {
  if (!needsEscaping.test(text)) return text

  let escaped = ''
  let from = 0

  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    const entity = code > 62 ? undefined : getEntity(code)
    if (entity === undefined) continue

    escaped += text.slice(from, index) + entity
    from = index + 1
  }
  return escaped + text.slice(from)
}

function getEntity(code: number): string | undefined {
  switch (code) {
    case 38:
      return '&amp;'
    case 60:
      return '&lt;'
    case 62:
      return '&gt;'
    case 34:
      return '&quot;'
    case 13:
      return '&#13;'
    default:
      return undefined
  }
}

/**
 * Keeps code from ending its element, and means the same inside a string, which is where such text occurs.
 * htmx looks for the last two in a reply before it parses it.
 */
export function escapeScript(code: string): string {
  return code.replace(/<(?=\/[a-z]|!--|script[\s/>]|head[\s>]|hx-[a-z]+[\s>])/gi, '\\u003c')
}

export function escapeJson(json: string): string {
  return json.replaceAll('<', '\\u003c')
}

/** A `<` with a space after it stays, as in `(width < 40rem)`, and one in `(20rem<width)` gets that space. */
export function escapeStyleSheet(css: string): string {
  return css.replace(/<(?<=\([\d.]+[a-z]+ ?<)(?=[a-z])/gi, '< ').replace(/<(?=[a-z/!?])/gi, '\\3c ')
}

/** A value that could reach beyond its declaration becomes one harmless word. */
export function escapeStyleValue(value: string): string {
  return isSelfContained(value)
    ? value
    : value.replace(/[^\w\u0080-\uffff-]/g, (each) => `\\${each.charCodeAt(0).toString(16)} `)
}

function isSelfContained(value: string): boolean {
  // Quotes mean nothing inside a bare url(), so one that has any is not taken for a string.
  if (/url\(\s*[^\s"')][^)]*["'(]/i.test(value)) return false

  let rest = value.replace(/"(?:[^"\\\n\r\f]|\\.)*"|'(?:[^'\\\n\r\f]|\\.)*'|url\([^\s"'()\\{}[\]*]*\)/gi, '_')
  if (/["'\\;{}]|\/\*/.test(rest)) return false

  rest = rest.replace(/[^()[\]]/g, '')
  const open: string[] = []
  for (const bracket of rest) {
    if (bracket === '(' || bracket === '[') open.push(bracket)
    else if (open.pop() !== (bracket === ')' ? '(' : '[')) return false
  }
  return open.length === 0
}
