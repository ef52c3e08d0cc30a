// Decides what each page describes. Each export has a section, and so has each type that a section mentions.
// A section is `{ title, node, blocks, members }`. A block is `{ code, doc, mentions }`, and a member is
// `{ title, blocks }`. Each type is described once, on the first page that exports it or else mentions it.
import { SyntaxKind } from 'typescript/ast'
import { findDescendants, isPublic, readJsDoc } from './declarations.js'
import { formatAlias, formatCode, formatFunction, formatOneLine, nameParameter } from './signatures.js'

const isType = ({ nodes }) => [SyntaxKind.InterfaceDeclaration, SyntaxKind.TypeAliasDeclaration].includes(nodes[0].kind)
const isTagFunction = ({ nodes: [{ kind, type }] }) =>
  kind === SyntaxKind.VariableDeclaration && /^(Void)?Tag</.test(type?.getText())
const byName = (a, b) => a.name.localeCompare(b.name, 'en')

/** A conditional or mapped type only computes other types, and its code would teach a reader nothing. */
function isComputed(node) {
  const computes = ({ kind }) => kind === SyntaxKind.ConditionalType || kind === SyntaxKind.MappedType
  return node.kind === SyntaxKind.TypeAliasDeclaration && findDescendants(node, computes).length > 0
}

export function createSections(entries, reader) {
  const exported = new Set(entries.flatMap(({ exports }) => exports.map(({ nodes }) => nodes[0])))
  const described = new Set()

  const createBlock = (code, node, mentioning = [node]) => ({
    code,
    doc: readJsDoc(node),
    mentions: mentioning.flatMap(reader.listMentions),
  })

  function describeMember({ name, nodes }, formatTitle) {
    const isOverloaded = nodes.every(({ parameters }) => parameters)
    const shown = isOverloaded ? nodes : [nodes.find(readJsDoc) ?? nodes[0]]
    const member = { title: formatTitle(name), blocks: shown.map((node) => createBlock(formatOneLine(node), node)) }
    return [member, ...shown.flatMap((node) => describeNested(node, (inner) => formatTitle(`${name}.${inner}`)))]
  }

  /** Describes the documented members of the object types that are written out inside a node. */
  function describeNested(node, formatTitle) {
    return findDescendants(node, ({ parent }) => parent?.kind === SyntaxKind.TypeLiteral, { stopsAtMatch: true })
      .filter((each) => each.name && isPublic(each))
      .flatMap((each) => {
        const holder = each.parent.parent
        const prefix = holder !== node && holder.kind === SyntaxKind.Parameter ? `${nameParameter(holder, '')}.` : ''
        return describeMember({ name: prefix + each.name.text, nodes: [each] }, formatTitle)
      })
      .filter(({ blocks }) => blocks[0].doc)
  }

  /** The members that a type inherits from an export are described with that export. */
  function describeMembers(node, formatTitle, owner) {
    const members = reader
      .listMembers(node)
      .filter(({ nodes: [{ parent }] }) => parent === owner || !exported.has(parent))
    // The checker does not keep the order of the source for a generic type.
    const parents = members.map(({ nodes }) => nodes[0].parent)
    return members
      .sort(({ nodes: [a] }, { nodes: [b] }) => parents.indexOf(a.parent) - parents.indexOf(b.parent) || a.pos - b.pos)
      .flatMap((member) => describeMember(member, formatTitle))
  }

  /** Options and props stand under their function, because that is where a reader looks for them. */
  function describeFunction({ name, nodes }) {
    const isComponent = /^[A-Z]/.test(name)
    const isInlined = (parameter, index) => {
      const [type] = reader.findType(parameter.type.typeName)?.nodes ?? []
      return !exported.has(type) && (isComponent ? index === 0 : /Options$/.test(type?.name.text))
    }
    const inlined = [...nodes[0].parameters].filter(isInlined)
    const listShown = (node) => [...node.parameters, node].filter((each) => !inlined.includes(each))

    const members = [...nodes[0].parameters].flatMap((parameter) => {
      const formatTitle = (key) => (isComponent ? `<${name} ${key}>` : `${nameParameter(parameter, name)}.${key}`)
      if (!inlined.includes(parameter)) return describeNested(parameter, formatTitle)
      return describeMembers(parameter.type, formatTitle)
    })
    const blocks = nodes.map((node) => ({
      ...createBlock(formatFunction(name, node), node, []),
      mentions: listShown(node).flatMap(({ type }) => listTypeMentions(type)),
    }))
    // The descriptions of the inlined types add to that of their function.
    const parts = new Set(inlined.flatMap(({ type }) => listParts(type)))
    blocks.push(...[...parts].map((node) => createBlock(undefined, node, [])))
    return { blocks, members, tags: isComponent ? [...new Set(inlined.flatMap(findAttributeTags))] : [] }
  }

  function listTypeMentions(type) {
    return [reader.findType(type.typeName ?? type.expression) ?? [], reader.listMentions(type)].flat()
  }

  /** Lists the unexported interfaces that a type is made of, through intersections and `extends`. */
  function listParts(type) {
    if (type.kind === SyntaxKind.IntersectionType) return [...type.types].flatMap(listParts)

    const [node] = reader.findType(type.typeName ?? type.expression)?.nodes ?? []
    if (!node || exported.has(node)) return []
    if (!node.members) return listParts(node.type)
    return [node, ...[...(node.heritageClauses?.[0].types ?? [])].flatMap(listParts)]
  }

  /** Finds the HTML elements whose attributes a props type includes. */
  function findAttributeTags(node) {
    const parts = node.members ? [...(node.heritageClauses ?? [])] : [node]
    const tags = parts.flatMap((part) => part.getText().match(/(?<=AttributesOf<')\w+/g) ?? [])
    const bases = parts.filter((part) => !part.getText().includes('Pick<')).flatMap(reader.listMentions)
    return [
      ...tags,
      ...bases
        .filter(({ name }) => /(Props|Attributes)$/.test(name))
        .flatMap(({ nodes }) => findAttributeTags(nodes[0])),
    ]
  }

  function describeConstant({ name, nodes: [node] }) {
    const [type] = reader.findType(node.type?.typeName)?.nodes ?? []
    const formatTitle = (key) => `${name}.${key}`
    const code = `const ${formatCode(node)}`
    if (!type?.members || exported.has(type))
      return { blocks: [createBlock(code, node)], members: describeNested(node, formatTitle) }

    const calls = reader.listCallSignatures(node).map((call) => createBlock(formatFunction(name, call), call))
    const own = createBlock(calls.length > 0 ? undefined : code, node, [...(type.heritageClauses ?? [])])
    return { blocks: [own, ...calls], members: describeMembers(node.name, formatTitle) }
  }

  function describeType({ name, nodes: [node], prefix = `${name}.` }) {
    const formatTitle = (key) => prefix + key
    const generics = node.typeParameters ? `<${[...node.typeParameters].map((each) => each.name.text).join(', ')}>` : ''
    if (isComputed(node))
      return { blocks: [createBlock(`type ${name}${generics}`, node, [])], members: describeNested(node, formatTitle) }
    if (node.kind === SyntaxKind.TypeAliasDeclaration)
      return { blocks: [createBlock(formatAlias(node), node)], members: describeNested(node, formatTitle) }

    const unnamed = [...node.members].filter((each) => !each.name && each.kind !== SyntaxKind.Constructor)
    const members = [
      ...unnamed.flatMap((each) =>
        describeMember(
          { name: each.kind === SyntaxKind.CallSignature ? '()' : '[key]', nodes: [each] },
          (key) => name + key,
        ),
      ),
      ...describeMembers(node.name, formatTitle, node),
    ]
    const bases = [...(node.heritageClauses?.[0].types ?? [])].filter((base) => {
      const [type] = reader.findType(base.typeName ?? base.expression)?.nodes ?? []
      return !type?.members || exported.has(type)
    })
    const keyword = node.kind === SyntaxKind.ClassDeclaration ? 'class' : 'interface'
    const head = `${keyword} ${name}${generics}${bases.length > 0 ? ` extends ${bases.map(formatOneLine).join(', ')}` : ''}`
    const block = createBlock(head, node, [])
    block.mentions = bases.flatMap((base) => listTypeMentions(base))

    const memberBlocks = members.flatMap(({ blocks }) => blocks)
    if (memberBlocks.length === 0) return { blocks: [block], members }
    if (memberBlocks.some(({ doc }) => doc)) {
      // The heading already has the name.
      if (head === `interface ${name}`) block.code = undefined
      return { blocks: [block], members }
    }

    // Members that have no description read better as one block of code.
    block.code = [`${head} {`, ...memberBlocks.map(({ code }) => `  ${code}`), '}'].join('\n')
    block.mentions.push(...memberBlocks.flatMap(({ mentions }) => mentions))
    return { blocks: [block], members: [] }
  }

  function describe(declared) {
    const [node] = declared.nodes
    const section = { title: declared.title ?? declared.name, node, isExported: exported.has(node) }
    if (described.has(node)) return { ...section, isRepeat: true, blocks: [], members: [] }

    described.add(node)
    if (node.kind === SyntaxKind.FunctionDeclaration) return { ...section, ...describeFunction(declared) }
    if (node.kind === SyntaxKind.VariableDeclaration) return { ...section, ...describeConstant(declared) }
    return { ...section, ...describeType(declared) }
  }

  /** Describes the types that the sections mention, and the types that those mention in turn. */
  function describeRelated(sections) {
    const all = [...sections]
    for (const { blocks, members } of all) {
      const mentions = [...blocks, ...members.flatMap((member) => member.blocks)].flatMap((block) => block.mentions)
      for (const type of mentions)
        if (!described.has(type.nodes[0]) && !isComputed(type.nodes[0])) all.push(describe(type))
    }
    return all.slice(sections.length).sort((a, b) => a.title.localeCompare(b.title, 'en'))
  }

  const pages = entries.map((entry) => {
    const names = entry.exports.filter((each) => !isTagFunction(each))
    // Values come first, so that `group` and not `Group` gets the anchor `#group`.
    const sorted = entry.isOrdered ? names : names.toSorted((a, b) => isType(a) - isType(b) || byName(a, b))
    const tagFunctions = entry.exports.filter(isTagFunction).map(({ name }) => name)
    return { ...entry, sections: sorted.map(describe), tagFunctions: tagFunctions.sort() }
  })
  return pages.map((page) => ({ ...page, related: describeRelated(page.sections) }))
}
