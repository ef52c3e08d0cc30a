const needsEscaping = /[&<>"\r]/

/**
 * Escapes text for use as element content or as a double-quoted attribute value. A carriage return is escaped too,
 * because an HTML parser would turn it into a line feed.
 */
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
 * Escapes JavaScript so that it cannot end its `<script>`. Such text occurs inside string literals, where the escape
 * has the same value. `<head` and `<hx-*` are escaped too, because htmx searches a response for them before parsing it.
 */
export function escapeScript(code: string): string {
  return code.replace(/<(?=\/[a-z]|!--|script[\s/>]|head[\s>]|hx-[a-z]+[\s>])/gi, '\\u003c')
}

export function escapeJson(json: string): string {
  return json.replaceAll('<', '\\u003c')
}

/**
 * Escapes CSS so that it cannot end its `<style>`. Range queries must keep working: a `<` before a space is unchanged,
 * as in `(width < 40rem)`, and a space is added in `(20rem<width)`.
 */
export function escapeStyleSheet(css: string): string {
  return css.replace(/<(?<=\([\d.]+[a-z]+ ?<)(?=[a-z])/gi, '< ').replace(/<(?=[a-z/!?])/gi, '\\3c ')
}

/** Escapes a CSS value that could break out of its declaration, so that it becomes one harmless identifier. */
export function escapeStyleValue(value: string): string {
  return isSelfContained(value)
    ? value
    : value.replace(/[^\w\u0080-\uffff-]/g, (each) => `\\${each.charCodeAt(0).toString(16)} `)
}

function isSelfContained(value: string): boolean {
  // A quote inside an unquoted url() does not start a string, so the removal of strings below would misread the value.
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
