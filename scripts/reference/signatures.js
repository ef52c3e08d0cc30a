// Formats declarations as code for a reader: without comments, keywords that say nothing, or very long lists.
import { SyntaxKind } from 'typescript/ast'

const lineWidth = 88
const maxUnionMembers = 24

/** Returns the text of a node in the style of the source: two spaces, and no semicolons. */
export function formatCode(node) {
  return node
    .getText()
    .replace(/^ *\/\*\*[\s\S]*?\*\/\n/gm, '')
    .replace(/^(export )?(declare )?/, '')
    .replace(/^( {4})+/gm, (spaces) => spaces.slice(spaces.length / 2))
    .replace(/;$/gm, '')
}

export function formatOneLine(node) {
  const lines = formatCode(node)
    .split('\n')
    .map((line) => line.trim())
  const text = lines.reduce((all, line) => `${all}${all.endsWith('{') || line.startsWith('}') ? ' ' : '; '}${line}`)
  // An optional member may always be undefined. In a function type, that `undefined` is a result, and must stay.
  const isOptionalUnion = /^(readonly )?[^:(]+\?:/.test(text) && node.type?.kind !== SyntaxKind.FunctionType
  return isOptionalUnion ? text.replace(/ \| undefined$/, '') : text
}

/** A destructured parameter has no name of its own. */
export function nameParameter(parameter, owner) {
  if (parameter.name.kind === SyntaxKind.Identifier) return parameter.name.text
  return /^[A-Z]/.test(owner) ? 'props' : 'options'
}

export function formatFunction(name, node) {
  const typeParameters = node.typeParameters ? [...node.typeParameters].map(formatOneLine) : []
  const parameters = [...node.parameters].map((each) =>
    formatOneLine(each).replace(formatOneLine(each.name), nameParameter(each, name)),
  )
  const generics = typeParameters.length > 0 ? formatList(`function ${name}<`, typeParameters, '>') : `function ${name}`
  return formatList(`${generics}(`, parameters, `): ${formatOneLine(node.type)}`)
}

export function formatAlias(node) {
  // `{ method(…): … }['method']` only loosens the check of the parameters. To a reader, it is a function type.
  if (node.type.kind === SyntaxKind.IndexedAccessType && node.type.objectType.kind === SyntaxKind.TypeLiteral) {
    const [method] = node.type.objectType.members
    const parameters = [...method.parameters].map(formatOneLine)
    return formatList(`type ${node.name.text} = (`, parameters, `) => ${formatOneLine(method.type)}`)
  }

  const text = formatCode(node)
  const [head] = text.split(node.type.getText().split('\n')[0])
  if (node.type.kind !== SyntaxKind.UnionType || (text.length <= lineWidth && !text.includes('\n'))) return text

  const members = [...node.type.types].map((each) => `| ${formatOneLine(each)}`)
  const shown = members.length > maxUnionMembers ? [...members.slice(0, 3), '// and many more'] : members
  return [head.trimEnd(), ...shown].join('\n  ')
}

function formatList(start, items, end) {
  const line = `${start}${items.join(', ')}${end}`
  if (items.length === 0 || line.split('\n').at(-1).length <= lineWidth) return line
  return [start, ...items.map((item) => `  ${item},`), end].join('\n')
}
