import { escapeHtml, escapeJson, escapeScript, escapeStyleSheet } from './escape.ts'
import { Code, type Props, Raw } from './node.ts'

/**
 * Returns the escaped content of a `<script>` or a `<style>`. A browser decodes HTML entities there only inside SVG or
 * MathML (`isForeign`), so other content needs JavaScript or CSS escapes.
 */
export function renderCodeContent(tag: string, { children, type }: Props, isForeign: boolean): string {
  const parts = [children]
    .flat(Infinity)
    .filter((part) => part !== undefined && part !== null && typeof part !== 'boolean')
  const isJson = tag === 'script' && /json$|^importmap$|^speculationrules$/i.test(String(type))

  if (parts.every((part) => part instanceof Raw)) return parts.map((part) => part.text).join('')
  if (tag === 'script' && parts.length > 1 && parts.some((part) => typeof part === 'string')) {
    throw new TypeError('A value among the text of a <script> would run as code. Write {js`const name = ${value}`}.')
  }

  const text = parts.map((part) => stringifyChild(part, tag)).join('')
  if (isForeign) return escapeHtml(text)
  if (tag === 'style') return escapeStyleSheet(text)
  return isJson ? escapeJson(text) : escapeScript(text)
}

function stringifyChild(part: unknown, tag: string): string {
  if (part instanceof Raw || part instanceof Code) return part.text
  if (typeof part === 'string' || typeof part === 'number') return String(part)
  throw new TypeError(`A <${tag}> can hold only text. For data, use js\`\${value}\` or JSON.stringify(value).`)
}
