// Parses JSDoc comments. TypeScript's own parser starts a tag at any `@`, even in a code block.

/** Splits a comment into its description and its tags, as Markdown. A tag starts only at the start of a line. */
export function parseJsDoc(comment) {
  const lines = comment
    .replace(/^\/\*\* ?|\s*\*\/$/g, '')
    .split('\n')
    .map((line, index) => (index === 0 ? line : line.replace(/^\s*\* ?/, '')))
  const parts = [{ lines: [] }]
  let isInCode = false

  for (const line of lines) {
    const tag = !isInCode && /^@(\w+) ?(.*)/.exec(line)
    if (tag) parts.push({ name: tag[1], lines: [tag[2]] })
    else parts.at(-1).lines.push(line)
    if (/^\s*```/.test(line)) isInCode = !isInCode
  }

  const [{ text }, ...tags] = parts.map(({ name, lines }) => ({ name, text: lines.join('\n').trim() }))
  return { text, tags }
}
